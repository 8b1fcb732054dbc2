// What came of a reading: the counts, the fault or the doubts, and the warnings.

import { button, byId, html, setText } from "../dom.js";
import { captionOf, fieldOf, markFields, messageNodes, partsOfWarning, showProblem } from "../messages.js";
import { count, visible } from "../words.js";
import { asText, form } from "./options.js";

const DELIMITERS = { ",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space" };
const CHOSEN_IN_THE_TABLE = ["source", "target", "sheet"];
const MOST_LISTED = 6;

export function showBusy() {
  byId("outcome").hidden = false;
  byId("outcome").setAttribute("aria-busy", "true");
  if (!byId("counts").textContent) setText("counts", "Reading…");
}

/**
 * Show a graph's summary, or the fault that kept it from being read. `doubts` are the warnings that
 * await the user's word, and `follow` takes the options of any advice that the user follows.
 */
export function showOutcome({ graph = null, fault = null, doubts = [] }, follow = null) {
  byId("outcome").hidden = !graph && !fault;
  byId("outcome").removeAttribute("aria-busy");
  setText("counts", graph ? countsOf(graph) : "");
  byId("read-as").replaceChildren(...(graph ? factsOf(graph) : []));

  const box = byId("graph-problem");
  showProblem(box, fault, follow);
  markFields(form, box, fault);
  box.classList.toggle("mild", Boolean(fault?.candidates?.length));
  if (fault?.candidates?.length)
    box.append(...fault.options.map((option) => choices(option, fault.candidates, follow)));

  const item = (warning) => html("li", {}, ...messageNodes(partsOfWarning(graph, warning), follow));
  byId("doubt").hidden = !doubts.length;
  byId("doubts").replaceChildren(...doubts.map(item));
  byId("graph-warnings").replaceChildren(
    ...(graph?.warnings ?? []).filter((warning) => !doubts.includes(warning)).map(item),
  );
}

/** Offer these columns as the links' prices, and call `choose` with the one picked, or with null. */
export function showPriceOffer(columns, choose) {
  const offer = (text, column) => button(text, () => choose(column), { class: "advice" });
  const offers = columns
    .slice(0, MOST_LISTED)
    .map((column) => offer(valueText("link_price", column.option), column));
  byId("price-offer").replaceChildren(
    ...(offers.length ? ["Which column is the price of a link?", ...offers, offer("None", null)] : []),
  );
}

const countsOf = (graph) =>
  [count(graph.node_count, "node"), count(graph.pair_count, "link"), count(graph.label_count, "label")].join(
    ", ",
  );

function factsOf({ read_as, read_as_lists, unused_columns }) {
  const unused = unused_columns?.length ? { not_used: unused_columns } : {};
  const label = read_as_lists?.parts && !read_as.label ? { label: "each part’s name" } : {};
  return Object.entries({ ...read_as, ...label, ...read_as_lists, ...unused }).map(([option, value]) =>
    html("div", {}, html("dt", {}, option.replaceAll("_", " ")), html("dd", {}, valueText(option, value))),
  );
}

function valueText(option, value) {
  if (Array.isArray(value)) {
    const listed = value.slice(0, MOST_LISTED).map((item) => valueText(option, item));
    return [...listed, ...(value.length > MOST_LISTED ? ["…"] : [])].join(", ");
  }
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return /_rows?$/.test(option) ? String(value) : `column ${value}`;
  return visible((option === "delimiter" && DELIMITERS[value]) || asText(value ?? "none"));
}

/** A button for each value that an unclear option could have, unless the table offers them already. */
function choices(option, candidates, follow) {
  if (CHOSEN_IN_THE_TABLE.includes(option) || !fieldOf(option)) return "";
  const offer = ({ name, samples }) => {
    const shown = { true: "yes", false: "no" }[name] ?? name;
    return button(
      visible(samples.length ? `${shown} (${samples.join(", ")})` : shown),
      () => follow({ [option]: name }),
      { class: "advice" },
    );
  };
  return html("div", { class: "row" }, `${captionOf(fieldOf(option))}:`, ...candidates.map(offer));
}
