// How files reach the page: from the browser's dialog, or dropped, with whole folders.

import { byId } from "./dom.js";

const input = byId("file");
const takers = new Map();

/** Open the browser's dialog, and call `take` with the files that the user chooses there. */
export function chooseFiles(take, { multiple }) {
  input.multiple = multiple;
  input.value = ""; // The same file, once corrected, must count as a change.
  input.onchange = () => input.files.length && take([...input.files]);
  input.click();
}

/** Call `take` with the files that are dropped on `zone`, or with a promise of a folder's files. */
export function onDrop(zone, take) {
  takers.set(zone, take);
}

/** A copy in memory, so that what was shown is what is solved, whatever then happens on the disk. */
export async function snapshot(file) {
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Error(`The browser can't read ${file.name}. Choose it again.`);
  }
}

/** Hidden files, and those with which Office locks a workbook. */
const isLitter = ({ name }) => /^(\.|~\$)/.test(name);

async function filesUnder(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, entries] = [entry.createReader(), []];
  for (let batch; batch?.length !== 0; entries.push(...batch)) {
    batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  }
  entries.sort((one, other) => one.name.localeCompare(other.name));
  return (await Promise.all(entries.filter((each) => !isLitter(each)).map(filesUnder))).flat();
}

function droppedFiles({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return [...files];
  return Promise.all(entries.map(filesUnder)).then((lists) => lists.flat());
}

const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");

/** The innermost zone under the pointer. The page's root is the last resort. */
function zoneOf({ target }) {
  let element = target;
  while (element && !takers.has(element)) element = element.parentElement;
  return element;
}

function highlight(zone) {
  for (const each of takers.keys()) each.classList.toggle("dragging", each === zone);
}

addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  highlight(zoneOf(event));
});
addEventListener("dragleave", (event) => event.relatedTarget || highlight(null));
addEventListener("drop", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  highlight(null);
  if (event.dataTransfer.files.length) takers.get(zoneOf(event))?.(droppedFiles(event.dataTransfer));
});
