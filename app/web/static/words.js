// How numbers and names are written.

const NUMBER = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const CENTS = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 4 });

export const number = (value) => NUMBER.format(value);

/** An amount of money. It has cents if it, or any of the amounts that stand `beside` it, has. */
export const money = (value, beside = []) =>
  ([value, ...beside].every(Number.isInteger) ? NUMBER : CENTS).format(value);

export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export function duration(seconds) {
  if (seconds < 0.9995) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 120) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Characters that would hide or reorder the text around them. */
const CONTROLS = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const escaped = (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A name with its control characters spelt out. Valid JSON text stays valid, and equal. */
export const visible = (name) => String(name).replace(CONTROLS, escaped);

export const linesOf = (text) =>
  text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

export const labelText = (label) => visible(label) || "(no label)";

export const nodeText = (node, name) => visible(name && name !== String(node) ? `${name} (${node})` : node);

/** A text without its case and its accents, for searching. */
export const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const FORMULA = /^[\s"]*[=+\-@＝＋－＠](?<!^-(?=\d+(\.\d+)?$))/;
const isGuarded = (text) => text.startsWith("'") && FORMULA.test(text.slice(1));

/** A cell that a spreadsheet will not run when it is pasted there. */
export const guarded = (text) => (FORMULA.test(text) ? `'${text}` : text);

/**
 * Parse a typed or pasted line as a name. Cells after the first are passed over, and so is the
 * apostrophe of `guarded`. A JSON string can spell the empty label and any character.
 */
export function readName(line) {
  const cell = line.split("\t")[0].trim();
  const text = isGuarded(cell) ? cell.slice(1) : cell;
  try {
    return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** A name as it is typed, so that `readName` gives it back. */
export function writeName(name) {
  const text = String(name);
  const isPlain = text && visible(text) === text && readName(text) === text;
  return isPlain ? text : visible(JSON.stringify(text));
}
