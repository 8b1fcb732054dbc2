// Saving files: the table of links as CSV, and any text under a name.

import { html } from "./dom.js";

// A spreadsheet runs a cell that starts like a formula. Where its separator is a semicolon or a
// tab, it starts a cell at each of those too. An apostrophe makes such a cell text.
const FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;
const NUMBER = /^-?\d+(\.\d+)?$/;

function cell(value) {
  const text = String(value ?? "");
  return NUMBER.test(text) ? text : `"${text.replace(FORMULA, "$1'").replaceAll('"', '""')}"`;
}

export function csvOf({ clique, names, edges }) {
  const nameOf = new Map(clique.map((node, index) => [node, names?.[index]]));
  const header = ["source", "target", "label", ...(names ? ["source_name", "target_name"] : [])];
  const rows = edges.map(({ source, target, label }) =>
    [source, target, label, nameOf.get(source), nameOf.get(target)].slice(0, header.length).map(cell),
  );
  // Without the byte-order mark, Excel does not read UTF-8.
  return `\ufeff${[header, ...rows].join("\r\n")}\r\n`;
}

export function save(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
