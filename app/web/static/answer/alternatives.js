// The choice among the answer and its alternatives.

import { byId, html, refill, setText } from "../dom.js";
import { count, money } from "../words.js";

/**
 * Offer the result and its alternatives, and call `choose` with the index of the one picked. They
 * say nothing of a smaller point of the sweep, so they are hidden while `chosen` is one.
 */
export function showAlternatives({ result, options }, chosen, choose) {
  const others = result?.alternatives;
  byId("alternatives-card").hidden = !others || !result.size || ![result, ...others].includes(chosen);
  if (byId("alternatives-card").hidden) return;
  setText("alternatives-note", noteOn(result, options));
  const cliques = others.length ? [result, ...others] : [];
  const totals = cliques.map(
    (clique) => (options.minimize === "bill" ? clique.bill : clique.link_total) ?? null,
  );
  const box = byId("alternatives");
  box.onchange = (event) => choose(Number(event.target.value));
  refill(box, totals, () => totals.map((total, at) => option(total, at - 1, totals)));
  box.querySelectorAll("input").forEach((input, at) => (input.checked = cliques[at] === chosen));
}

function noteOn({ alternatives, alternatives_complete, stop_reason }, options) {
  const first = options.node_weights ? "value" : "size";
  const tie = options.minimize === "bill" ? first : `${first} and cost`;
  if (!alternatives.length) {
    return alternatives_complete ? `No other set of nodes has this ${tie}.` : "None has been found.";
  }
  const unlisted = stop_reason === "optimal" ? "There are more." : "There may be more.";
  return `${count(alternatives.length, "other set")} of nodes at this ${tie}. ${alternatives_complete ? "There are no more." : unlisted}`;
}

/** The choice of one clique, with what it adds to the first of `totals`. The result's own has the index -1. */
function option(total, index, totals) {
  const extra = Number((total - totals[0]).toFixed(4));
  const price = () => (index < 0 ? money(total, totals) : `${extra < 0 ? "" : "+"}${money(extra, totals)}`);
  return html(
    "label",
    {},
    html("input", { type: "radio", name: "alternative", value: index, "data-key": `alternative ${index}` }),
    html("span", {}, index < 0 ? "Best" : `No. ${index + 2}`),
    total === null ? null : html("span", { class: "hint" }, price()),
  );
}
