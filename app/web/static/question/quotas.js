// Quotas: a list of nodes and their groups, and for each group the least and the most to choose.

import { Problem } from "../api.js";
import { breakable, byId, html } from "../dom.js";
import { labelText, number } from "../words.js";
import { ListField } from "./lists.js";

const EACH = Symbol("the row whose limits hold where a group has none of its own");
const SIDES = { min: "At least", max: "At most" };
/** For each group's name, `{min, max}` as far as they are set. They outlast an edit of the list. */
let limits = new Map();

function limitInput(group, side) {
  const title = group === EACH ? "each group" : labelText(group);
  const input = html("input", {
    type: "number",
    min: 0,
    "aria-label": `${SIDES[side]} in ${title}`,
    "data-side": side,
  });
  input.value = limits.get(group)?.[side] ?? "";
  input.addEventListener("input", () => {
    limits.set(group, { ...limits.get(group), [side]: input.value ? input.valueAsNumber : undefined });
    showCommonLimits(input.closest("table"));
  });
  return html("td", {}, input);
}

function showCommonLimits(table) {
  for (const input of table.querySelectorAll("tr + tr input"))
    input.placeholder = limits.get(EACH)?.[input.dataset.side] ?? "";
}

function draw({ groups }) {
  const row = (group, title, size) =>
    html(
      "tr",
      {},
      html("td", {}, ...breakable(title)),
      html("td", { class: "amount" }, size),
      limitInput(group, "min"),
      limitInput(group, "max"),
    );
  const titles = ["Group", "Sites", ...Object.values(SIDES)].map((title) => html("th", {}, title));
  const rows = Object.entries(groups).map(([name, nodes]) =>
    row(name, labelText(name), number(nodes.length)),
  );
  const table = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, ...titles)),
    html("tbody", {}, row(EACH, "Each group", ""), ...rows),
  );
  showCommonLimits(table);
  return [html("div", { class: "frame" }, table)];
}

const list = new ListField(byId("groups"), "groups", draw);

/** The quotas as the API takes them, or null if no list is given. */
export async function readQuotas() {
  const answer = await list.value();
  if (!answer) return null;
  const limitOf = (name, side) => limits.get(name)?.[side] ?? limits.get(EACH)?.[side];
  const quotas = Object.entries(answer.groups)
    .map(([name, nodes]) => ({ name, nodes, min: limitOf(name, "min"), max: limitOf(name, "max") }))
    .filter(({ min, max }) => min !== undefined || max !== undefined);
  if (!quotas.length)
    throw Problem.at(
      "quotas",
      "No group has a quota yet. Say how many of its sites to choose, at least or at most.",
    );
  return quotas;
}

export function writeQuotas(quotas) {
  const groups = new Map();
  limits = new Map();
  for (const [index, { name, nodes, min, max }] of (quotas ?? []).entries()) {
    const title = name && !groups.has(name) ? name : `${name ?? "group"} ${index + 1}`;
    groups.set(title, nodes);
    limits.set(title, { min: min ?? undefined, max: max ?? undefined });
  }
  const rows = [...groups].flatMap(([value, nodes]) => nodes.map((name) => ({ name, value })));
  list.write(groups.size ? { groups: Object.fromEntries(groups), rows } : null);
}
