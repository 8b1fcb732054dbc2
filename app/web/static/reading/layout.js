// A table's shape and its columns' roles, and the reading options that say them.
// `columns` are those of a part of the service's preview, each with its present `role`.

import { asText } from "./options.js";

export const ROLE_NAMES = {
  "": "Not used",
  source: "One end",
  target: "Other end",
  ends: "Both ends",
  label: "Label (carrier)",
  link_price: "Price",
  label_column: "A carrier",
  member: "Site",
  matrix_nodes: "Sites",
  matrix_column: "A site",
};

const ENDS = ["source", "target", "ends"];

/** The roles that a user can give in each shape. */
export const ROLES = {
  links: [...ENDS, "label", "link_price"],
  columns: [...ENDS, "label_column", "link_price"],
  matrix: [],
  presence: ["member", "label"],
  presenceColumns: ["member", "label_column"],
};

/** Whether a column keeps this role until another column is given it. */
export const isNeeded = (role) => [...ENDS, "member"].includes(role);

const having = (columns, ...roles) => columns.filter((column) => roles.includes(column.role));
const optionOf = (column) => (column ? asText(column.option) : null);

export function shapeOf(options, columns) {
  if (options.member) return options.label_columns ? "presenceColumns" : "presence";
  if (options.label_columns) return "columns";
  const isDetected = !options.matrix && having(columns, "matrix_nodes").length > 0;
  return options.matrix === "true" || isDetected ? "matrix" : "links";
}

/** Whether these columns hold amounts, and not marks such as x or 1. */
const holdPrices = (columns) =>
  columns.some((column) => column.numeric && column.samples.some((cell) => !/^[01]$/.test(cell)))
    ? "true"
    : null;

/** The columns that are likely to be a carrier each: those of numbers, or failing that all. */
function carriersAmong(columns) {
  const numeric = columns.filter((column) => column.numeric);
  return numeric.length > 1 ? numeric : columns;
}

/** The changes that read the table in this shape, with the likeliest columns in its roles. */
export function changesForShape(shape, columns) {
  const filled = columns.filter((column) => column.name || column.samples.length);
  const without = (...taken) => filled.filter((column) => !taken.includes(column));
  const cleared = { member: null, label_columns: null, cell_prices: null, matrix: null };
  const [site = filled[0]] = having(filled, "member");
  if (shape === "matrix") return { ...cleared, matrix: "true", cell_prices: holdPrices(filled.slice(1)) };
  if (shape === "presenceColumns")
    return { ...cleared, member: optionOf(site), label_columns: without(site).map(optionOf) };
  if (shape === "presence") {
    const [label = without(site)[0]] = having(without(site), "label");
    return { ...cleared, member: optionOf(site), label: optionOf(label) };
  }
  if (shape === "links")
    return { ...cleared, matrix: having(columns, "matrix_nodes").length ? "false" : null };
  const known = having(filled, ...ENDS);
  const ends = known.length === 2 || known[0]?.role === "ends" ? known : filled.slice(0, 2);
  const carriers = carriersAmong(without(...ends));
  return {
    ...cleared,
    ...(ends.length === 2 ? { source: optionOf(ends[0]), target: optionOf(ends[1]) } : {}),
    label_columns: carriers.map(optionOf),
    cell_prices: holdPrices(carriers),
  };
}

const SEPARATORS = [" - ", " – ", "<->", "->", "→", "↔", " to ", "–", "-", "/", ">", ";", ",", "_", " "];

const separatorOf = ({ samples }) =>
  SEPARATORS.find((text) => samples.every((cell) => cell.split(text).length === 2)) ?? "-";

/** The changes that give a column this role, or with "" none. */
export function changesForRole(column, role, columns, options) {
  const earlier = column.role ?? "";
  if (role === earlier) return {};
  const own = optionOf(column);
  const carriers = having(columns, "label_column").map(optionOf);
  const leaving = {
    source: { source: null },
    target: { target: null },
    ends: { source: null, ends_separator: null },
    label: { label: role ? null : "none" },
    link_price: { link_price: null },
    member: { member: null },
    label_column: { label_columns: carriers.filter((each) => each !== own) },
  };
  const changes = { ...leaving[earlier] };
  if (role === "source" || role === "target") {
    // The other end stays where it is shown. If it is this column, the two ends swap.
    const other = role === "source" ? "target" : "source";
    const [partner] = having(columns, earlier === other ? role : other);
    return { ...changes, ends_separator: null, [other]: optionOf(partner), [role]: own };
  }
  if (role === "ends")
    return { ...changes, source: own, ends_separator: options.ends_separator ?? separatorOf(column) };
  if (role === "label_column") return { ...changes, label_columns: [...carriers, own] };
  return role ? { ...changes, [role]: own } : changes;
}
