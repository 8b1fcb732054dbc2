// The reading options. Their form holds them, and the grid's controls write into it.

import { byId } from "../dom.js";
import { linesOf, readName, writeName } from "../words.js";

export const form = byId("reading");
const fields = [...form.elements].filter((field) => field.name);

/** The options that make no sense beside each option. */
const RIVALS = {
  member: ["source", "target", "ends_separator", "link_price", "cell_prices", "matrix"],
  matrix: ["source", "target", "ends_separator", "link_price", "label_columns", "label"],
  label_columns: ["label", "label_separator"],
  cell_prices: ["link_price"],
  ends_separator: ["target"],
  sheets: ["sheet"],
  header_rows: ["header"],
};

const rivalsOf = (option) => [
  ...(RIVALS[option] ?? []),
  ...Object.keys(RIVALS).filter((other) => RIVALS[other].includes(option)),
];

/** For each kind of `data-list`, how its text is read and written. */
const LISTS = {
  lines: { read: linesOf, write: (lines) => lines.join("\n") },
  names: { read: (text) => linesOf(text).map(readName), write: (names) => names.map(writeName).join("\n") },
  numbers: {
    read: (text) =>
      text
        .split(/[\s,]+/)
        .filter(Boolean)
        .map((word) => (/^\d+$/.test(word) ? Number(word) : word)),
    write: (numbers) => numbers.join(", "),
  },
};

function valueOf(field) {
  if (field.type === "checkbox") return field.checked ? field.value : "";
  return field.dataset.list ? LISTS[field.dataset.list].read(field.value) : field.value;
}

/** A column's name or number as the form holds it. A field of one line can't hold a line break. */
export const asText = (value) => String(value).replace(/\s*[\r\n]\s*/g, " ");

/** The options that are set, each as a text or a list. */
export const readOptions = () =>
  Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]).filter(([, value]) => value.length));

/** Set these options, and no others. */
export function writeOptions(options) {
  const present = readOptions();
  for (const field of fields) {
    const value = options[field.name] ?? null;
    if (JSON.stringify(value) === JSON.stringify(present[field.name] ?? null)) continue; // The user may be typing there.
    if (field.type === "checkbox") field.checked = String(value) === "true";
    else if (value === null) field.value = "";
    else field.value = field.dataset.list ? LISTS[field.dataset.list].write([value].flat()) : asText(value);
  }
}

/** The options after these changes, less any that they rule out. A change to null clears one. */
export function changed(options, changes) {
  const isSet = (value) => value !== null && value?.length !== 0;
  // Saying that a table is no matrix rules out nothing.
  const made = Object.keys(changes).filter(
    (name) => isSet(changes[name]) && !(name === "matrix" && changes[name] === "false"),
  );
  const ruledOut = made.flatMap(rivalsOf);
  const kept = Object.entries(options).filter(([name]) => !ruledOut.includes(name));
  return Object.fromEntries(
    [...kept, ...Object.entries(changes)].map(([name, value]) => [name, isSet(value) ? value : null]),
  );
}
