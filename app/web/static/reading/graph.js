// The files of links: previews them whenever they or their reading change, and stores the graph.

import { postForm, Problem, request } from "../api.js";
import { button, byId, goTo, latest, pause, setText } from "../dom.js";
import { snapshot } from "../files.js";
import { visible } from "../words.js";
import { awaitGrid, onGridChange, resumeChoices, showGrid } from "./grid.js";
import { changed, form, readOptions, writeOptions } from "./options.js";
import { showBusy, showOutcome, showPriceOffer } from "./outcome.js";
import { showParts, showSheets } from "./parts.js";
import { rememberUpload, uploadOf } from "./uploads.js";

const TYPING_MS = 250;

/**
 * What Solve would use: `{name, files, url, options, preview, graph, id}`. An example has a `url`.
 * `graph` is the summary, if they could be read, and `id` is there once the graph is stored. The
 * graph of a job from before this page was loaded has no files.
 */
let reading = { files: [] };
let confirmed = new Set();
let wantsNoPrices = false;
let partInView = 0;
let work = new AbortController();
let settled = Promise.resolve();
const listeners = { onStart() {}, onEnd() {}, onFees() {} };

/** Hear when a new reading starts, when one is shown, and when a file turns out to hold the fees. */
export const listen = (given) => Object.assign(listeners, given);

export function hasLinkPrices() {
  const { link_price, cell_prices } = reading.graph?.read_as ?? {};
  return Boolean(link_price || cell_prices);
}

const openDoubts = () =>
  ((reading.graph && reading.preview?.doubts) ?? []).filter((doubt) => !confirmed.has(doubt));
const formOf = ({ files, options }) => [...Object.entries(options), ...files.map((file) => ["graph", file])];

/** The unused columns that could be the links' prices, while the user has not said whether one is. */
function possiblePrices() {
  if (!reading.graph || hasLinkPrices() || wantsNoPrices || reading.options?.member) return [];
  return (reading.preview?.parts[partInView]?.columns ?? []).filter(
    (column) => column.numeric && !column.role,
  );
}

/**
 * The reading on the screen, once its preview is there. If it can't be solved, this says why. A
 * question that `isAboutTheBill` can't, while the links' prices may have been overlooked.
 */
export async function currentReading({ isAboutTheBill = false } = {}) {
  await latest(() => settled);
  const refusal = (message, place) => Object.assign(new Error(message), { place });
  if (!reading.name)
    throw refusal("There are no links yet. Choose a file, or take the example.", byId("choose"));
  if (!reading.graph)
    throw refusal("The links are not read yet. The note under the table says why.", byId("outcome"));
  if (openDoubts().length) throw refusal("First confirm or correct how the table is read.", byId("confirm"));
  if (isAboutTheBill && possiblePrices().length) {
    throw refusal(
      "The bill would leave out the links. First say which column has their prices, or that none has.",
      byId("price-offer"),
    );
  }
  return reading;
}

/** The id of a reading's graph, which is stored when it is first needed. */
export function storedId(given) {
  given.id ??= postForm("v1/graphs", formOf(given)).then(
    ({ id }) => {
      rememberUpload(id, given);
      return id;
    },
    (error) => {
      given.id = null;
      throw error;
    },
  );
  return given.id;
}

/** Begin a piece of work that ends any earlier one. What it throws is shown as the reading's fault. */
function begin(task, { isNewFile = false } = {}) {
  work.abort();
  const { signal } = (work = new AbortController());
  listeners.onStart();
  showBusy();
  awaitGrid(isNewFile);
  const focused = document.activeElement;
  settled = task(signal)
    .catch((fault) => {
      if (!signal.aborted) reading = { ...reading, graph: null, fault };
    })
    .then(() => {
      if (signal.aborted) return;
      show();
      resumeChoices();
      const hasMovedOn = document.activeElement !== focused && document.activeElement.closest("form");
      if (!isNewFile || hasMovedOn) return;
      byId("graph").scrollIntoView({ block: "nearest" });
      goTo(byId("outcome"));
    });
}

async function preview(signal) {
  const { name, files, url, preview: earlier } = reading;
  // If the options themselves are refused, the earlier rows stay, so that the user can choose anew.
  reading = { name, files, url, options: readOptions(), preview: earlier };
  const answer = await postForm("v1/preview", formOf(reading), signal);
  signal.throwIfAborted();
  Object.assign(reading, {
    preview: answer,
    graph: answer.graph,
    fault: answer.fault && new Problem(answer.fault),
  });
  partInView = answer.fault_part ?? Math.min(partInView, Math.max(answer.parts.length - 1, 0));
}

function readWith(options, delay = 0) {
  writeOptions(options);
  note();
  begin(async (signal) => {
    await pause(delay);
    signal.throwIfAborted();
    await preview(signal);
  });
}

/** Follow a message's advice. A condition joins those that are there. */
function follow(advice) {
  const options = readOptions();
  const where = advice.where ? { where: [options.where ?? [], advice.where].flat() } : {};
  byId("outcome").focus({ preventScroll: true }); // The advice is about to go.
  readWith(changed(options, { ...advice, ...where }));
}

/** Say what became of the reading options, and offer the other way. */
function note(text = "", offer = "", options = {}) {
  const take = () => {
    byId("outcome").focus({ preventScroll: true });
    readWith(options);
  };
  byId("graph-note").replaceChildren(...(text ? [`${text} `, button(offer, take, { class: "link" })] : []));
}

function setFiles(files, url = null) {
  const name = files.length > 1 ? `${files.length} files` : files[0].name;
  reading = { name, files, url };
  byId("table").open = true;
}

/**
 * Read these files, or a promise of them, in place of the present ones or with `isAdded` beside
 * them. Files with the names of present ones are corrections: all else stays as it is.
 */
export function takeFiles(given, { isAdded = false } = {}) {
  const task = async (signal) => {
    const files = await Promise.all((await given).map(snapshot));
    signal.throwIfAborted();
    if (!files.length) throw new Error("That folder has no files.");
    const twinOf = (file, among) => among.find((other) => other.name === file.name);
    const isCorrection = files.every((file) => twinOf(file, reading.files));
    const [present, options] = [reading.files, readOptions()];
    const isSet = Object.keys(options).length > 0;
    note();
    if (isAdded || isCorrection) {
      setFiles([
        ...present.map((file) => twinOf(file, files) ?? file),
        ...files.filter((file) => !twinOf(file, present)),
      ]);
      if (isSet) note("It is read as before.", "Start afresh", {});
    } else {
      setFiles(files);
      writeOptions({});
      [confirmed, wantsNoPrices, partInView] = [new Set(), false, 0];
      if (isSet) note("This is read afresh.", "Read it like the last one", options);
    }
    await preview(signal);
  };
  begin(task, { isNewFile: true });
}

export function takeExample(name, options = {}) {
  const task = async (signal) => {
    const url = `web/${name}`;
    const content = await (await request(url, { signal })).blob();
    signal.throwIfAborted();
    setFiles([new File([content], name)], url);
    wantsNoPrices = false;
    writeOptions(options);
    note();
    await preview(signal);
  };
  begin(task, { isNewFile: true });
}

/** Make a job's graph the one to solve next. */
export function takeStored({ graph }) {
  work.abort();
  settled = Promise.resolve();
  const upload = uploadOf(graph.id);
  reading = upload.files
    ? upload
    : { name: upload.name ?? "Stored graph", files: [], graph, id: Promise.resolve(graph.id) };
  confirmed = new Set(reading.preview?.doubts);
  partInView = 0;
  writeOptions(reading.options ?? {});
  note();
  awaitGrid(true);
  show();
  resumeChoices();
}

/** The one of the user's files that the part in view is, if it is a whole file. */
function fileInView() {
  const name = reading.preview?.parts[partInView]?.name;
  const withName = reading.files.filter((file) => file.name.startsWith(`${name}.`) || file.name === name);
  return withName.sort((one, other) => one.name.length - other.name.length)[0];
}

function show() {
  const { name, files, preview: shown = null, graph, fault } = reading;
  byId("graph").classList.toggle("empty", !name);
  setText("graph-name", visible(name ?? ""));
  byId("table").hidden = byId("add").hidden = !files.length;
  showSheets(shown, readWith);
  showParts(shown, partInView, (index) => {
    partInView = index;
    show();
  });
  byId("part-actions").hidden = files.length < 2 || !fileInView();
  showGrid(shown?.parts[partInView] ?? null);
  showOutcome({ graph, fault, doubts: openDoubts() }, files.length ? follow : null);
  showPriceOffer(possiblePrices(), (column) => {
    if (column) return follow({ link_price: column.option });
    wantsNoPrices = true;
    byId("outcome").focus({ preventScroll: true });
    show();
  });
  listeners.onEnd();
}

function removeFileInView() {
  const file = fileInView();
  setFiles(reading.files.filter((other) => other !== file));
  partInView = 0;
  byId("outcome").focus({ preventScroll: true });
  readWith(readOptions());
  return file;
}

onGridChange(readWith);
form.addEventListener("input", ({ target }) => {
  const options = readOptions();
  const isTyped = target.type === "text" || target.type === "textarea";
  readWith(changed(options, { [target.name]: options[target.name] ?? null }), isTyped ? TYPING_MS : 0);
});
form.addEventListener("submit", (event) => event.preventDefault());
byId("part-remove").addEventListener("click", removeFileInView);
byId("part-fees").addEventListener("click", () => listeners.onFees(removeFileInView()));
byId("confirm").addEventListener("click", () => {
  for (const doubt of openDoubts()) confirmed.add(doubt);
  byId("outcome").focus({ preventScroll: true });
  show();
});
