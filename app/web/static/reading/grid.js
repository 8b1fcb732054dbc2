// The grid of a table's first rows, in which the user marks the header and each column's role.

import { byId, html, refill, setText } from "../dom.js";
import { visible } from "../words.js";
import { changesForRole, changesForShape, isNeeded, ROLE_NAMES, ROLES, shapeOf } from "./layout.js";
import { asText, changed, form, readOptions } from "./options.js";

const grid = byId("grid");
const shapes = [...byId("shapes").querySelectorAll("input")];
const FEWEST_COLUMNS = { links: 1, columns: 2, matrix: 3, presence: 2, presenceColumns: 2 };
let part = null;
let apply = () => {};

/**
 * The reading as it was before the user began on the present control. The arrow keys choose each
 * entry that they pass, so every choice starts from here, and those that were passed leave no trace.
 */
let before = null;

/** A choice depends on the columns' roles, so it waits while the last one may still change them. */
let isStale = false;
let waiting = [];

function choose(control, changesFor) {
  const isSameControl = before?.control === control && before.result === JSON.stringify(readOptions());
  if (isStale && (!isSameControl || waiting.length)) return waiting.push([control, changesFor]);
  if (!isSameControl) before = { control, options: readOptions(), columns: part.columns };
  apply(changed(before.options, changesFor(before)));
  before.result = JSON.stringify(readOptions());
}

/** Say that a new reading is under way. Choices that were made for other files are dropped. */
export function awaitGrid(isNewFile) {
  isStale = true;
  if (isNewFile) waiting = [];
}

/** Say that the reading is shown, and make the next choice that has waited for it. */
export function resumeChoices() {
  isStale = false;
  if (!part) waiting = [];
  if (waiting.length) choose(...waiting.shift());
}

/** Call `listener` with the new reading options whenever the user changes them here. */
export function onGridChange(listener) {
  apply = listener;
}

/** Show a part of the service's preview, or with null nothing. */
export function showGrid(shown) {
  if (shown?.name !== part?.name || !shown) before = null;
  part = shown;
  const { columns = [], rows = [], is_grid: isGrid = false } = part ?? {};
  const options = readOptions();
  const shape = shapeOf(options, columns);
  byId("shapes").hidden = !isGrid || !columns.length;
  for (const input of shapes) {
    input.checked = input.value === shape;
    input.disabled = columns.length < FEWEST_COLUMNS[input.value];
  }
  showFields(shape, options, isGrid);
  byId("grid-frame").hidden = !columns.length;
  setText("grid-hint", columns.length ? hintFor(isGrid) : "");
  const gaps = columns.map((column, at) => shape !== "matrix" && hasGaps(column, at, rows, options));
  refill(grid, [columns, rows, shape, gaps, options.fill_down], () => [
    html(
      "thead",
      {},
      html("tr", {}, html("td"), ...columns.map((column, at) => heading(column, shape, gaps[at], options))),
    ),
    html("tbody", {}, ...(isGrid ? rows.map((row) => line(row, columns)) : sampleLines(columns))),
  ]);
  // A choice that changed nothing leaves the grid as it is, but not its controls.
  grid.querySelectorAll("select").forEach((menu, at) => (menu.value = columns[at].role ?? ""));
  const headers = rows.filter((row) => row.role === "header").map((row) => String(row.number));
  for (const input of grid.querySelectorAll("[type=radio]")) input.checked = input.value === headers.at(-1);
}

const hintFor = (isGrid) =>
  isGrid
    ? "Click the row that is the header, with Shift for a further one. Above each column, say what it holds."
    : "These are the links’ attributes, with some of their values. Above each, say what it holds.";

/** Of the fields beside the grid, show those that mean something for this table. */
function showFields(shape, options, isGrid) {
  const wanted = {
    header_rows: isGrid,
    last_row: isGrid,
    header: isGrid,
    decimal: Boolean(options.link_price || options.cell_prices),
    ends_separator: document.activeElement === form.elements.ends_separator,
    cell_prices: shape === "columns" || shape === "matrix",
  };
  for (const [name, isWanted] of Object.entries(wanted)) {
    form.elements[name].closest("label").hidden = !isWanted && !options[name];
  }
}

/** Whether to offer that an empty cell of this column means the one above. */
function hasGaps(column, at, rows, options) {
  if (options.fill_down?.includes(asText(column.option))) return true;
  const cells = rows
    .filter((row) => row.role === "data" || row.role === "dropped")
    .map((row) => row.cells[at].trim());
  return !column.numeric && column.role !== "label_column" && Boolean(cells[0]) && cells.includes("");
}

const titleOf = (column) => visible(asText(column.name)) || `column ${column.number}`;

function heading(column, shape, offersFill, options) {
  const own = asText(column.option);
  const present = column.role ?? "";
  const roles = [...new Set(["", ...ROLES[shape], present])];
  const isBarred = (role) =>
    role !== present && ((role === "" && isNeeded(present)) || (role === "link_price" && !column.numeric));
  const menu = html(
    "select",
    {
      "aria-label": `Role of ${titleOf(column)}`,
      "data-key": `role ${own}`,
      disabled: ROLES[shape].length ? null : "",
    },
    ...roles.map((role) =>
      html("option", { value: role, disabled: isBarred(role) ? "" : null }, ROLE_NAMES[role]),
    ),
  );
  menu.addEventListener("change", () => {
    const role = menu.value;
    choose(menu.dataset.key, ({ columns, options }) => {
      const earlier = columns.find((each) => asText(each.option) === own) ?? column;
      return changesForRole(earlier, role, columns, options);
    });
  });
  return html(
    "th",
    { class: present ? "used" : null, scope: "col" },
    menu,
    offersFill ? fillBox(column, options) : null,
  );
}

function fillBox(column, { fill_down: filled = [] }) {
  const own = asText(column.option);
  const box = html("input", {
    type: "checkbox",
    "aria-label": `Fill down ${titleOf(column)}`,
    "data-key": `fill ${own}`,
  });
  box.checked = filled.includes(own);
  box.addEventListener("change", () => {
    const others = (readOptions().fill_down ?? []).filter((each) => each !== own);
    apply(changed(readOptions(), { fill_down: box.checked ? [...others, own] : others }));
  });
  return html("label", { class: "check", title: "An empty cell means the one above" }, box, "Fill down");
}

function cell(text, column) {
  const classes = [column.numeric ? "amount" : "", column.role ? "used" : ""].join(" ").trim();
  return html(
    "td",
    { class: classes || null, title: text.length > 24 ? visible(text) : null },
    visible(asText(text)),
  );
}

function line({ number, role, cells }, columns) {
  const label = `Row ${number} is the header`;
  const radio = html("input", {
    type: "radio",
    name: "header-row",
    value: number,
    "aria-label": label,
    "data-key": `row ${number}`,
  });
  const remark = { skipped: "This row is skipped", dropped: "This row is filtered out" }[role] ?? null;
  return html(
    "tr",
    { class: role, "data-number": number, title: remark },
    html("th", { scope: "row" }, radio, String(number)),
    ...cells.map((text, at) => cell(text, columns[at])),
  );
}

/** For a format that has no rows: the attributes' names, and their sample values beneath them. */
function sampleLines(columns) {
  const most = Math.max(0, ...columns.map((column) => column.samples.length));
  const row = (kind, textOf) =>
    html("tr", { class: kind }, html("th"), ...columns.map((column) => cell(textOf(column), column)));
  return [
    row("header", titleOf),
    ...Array.from({ length: most }, (_, at) => row("data", (column) => column.samples[at] ?? "")),
  ];
}

// The arrow keys send a radio button a click too.
grid.addEventListener("click", (event) => {
  const number = Number(event.target.closest("tr")?.dataset.number);
  const isSelecting =
    !event.shiftKey && String(getSelection()) !== "" && grid.contains(getSelection().anchorNode);
  if (!number || isSelecting) return;
  const shown = part.rows.filter((row) => row.role === "header").map((row) => row.number);
  const rows = event.shiftKey ? [...new Set([...(readOptions().header_rows ?? shown), number])] : [number];
  apply(changed(readOptions(), { header_rows: rows.sort((one, other) => one - other) }));
});
grid.addEventListener("mousedown", (event) => event.shiftKey && event.preventDefault()); // It would select text.
byId("shapes").addEventListener("change", ({ target }) =>
  choose("shape", ({ columns, options }) =>
    target.value === shapeOf(options, columns) ? {} : changesForShape(target.value, columns),
  ),
);
