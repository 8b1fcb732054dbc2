// A clique's drawing and its table of links, with the filters that narrow them.

import { breakable, byId, html, setText, svg } from "../dom.js";
import { cliqueText } from "../jobs.js";
import { count, folded, labelText, money, nodeText, number } from "../words.js";

const MOST_ROWS = 500;
const WIDE_PIXELS = 800;
const [drawing, nodeFilter, labelFilter] = ["drawing", "node-filter", "label-filter"].map(byId);
let shown = null;

const identityOf = (clique) => JSON.stringify([clique?.clique, clique?.labels, clique?.link_total]);

/** Show a clique's links. Another clique's drawing is hidden until `showDrawing` replaces it. */
export function showClique(clique) {
  if (clique === shown) return;
  const [isOther, wanted] = [
    identityOf(clique) !== identityOf(shown),
    clique.labels.indexOf(shown?.labels[labelFilter.value]),
  ];
  shown = clique;
  if (!isOther) return;
  drawing.classList.add("stale");
  setText("clique-heading", cliqueText(clique));
  labelFilter.replaceChildren(new Option("All", ""));
  clique.labels.forEach((label, index) => labelFilter.add(new Option(labelText(label), index)));
  labelFilter.selectedIndex = wanted + 1;
  byId("links").hidden = !clique.edges.length;
  byId("clique").hidden = false;
  filter();
}

/** Show the service's SVG of a clique, if that is still in view. Its `data-label` indexes `clique.labels`. */
export function showDrawing(clique, picture) {
  if (identityOf(clique) !== identityOf(shown)) return;
  drawing.replaceChildren(picture);
  drawing.classList.remove("stale");
  byId("views").classList.toggle("wide", picture.getAttribute("width") > WIDE_PIXELS);
  filter();
}

export function showNoDrawing(error) {
  drawing.replaceChildren(html("p", { class: "problem mild" }, `The drawing has not come. ${error.message}`));
  drawing.classList.remove("stale");
}

export function hideClique() {
  shown = null;
  nodeFilter.value = "";
  drawing.replaceChildren();
  byId("clique").hidden = true;
}

function filter() {
  const { clique, names, labels, edges } = shown;
  const only = labelFilter.value;
  for (const group of drawing.querySelectorAll("[data-label]")) {
    group.classList.toggle("dimmed", only !== "" && group.dataset.label !== only);
  }
  const textOf = new Map(clique.map((node, index) => [node, nodeText(node, names?.[index])]));
  const sought = folded(nodeFilter.value.trim());
  const found = new Set(clique.filter((node) => folded(textOf.get(node)).includes(sought)));
  const matches = edges.filter(
    ({ source, target, label }) =>
      (only === "" || label === labels[only]) && (found.has(source) || found.has(target)),
  );
  const hasPrices = typeof shown.link_total === "number";
  byId("price-heading").hidden = !hasPrices;
  const withCents = [edges.find(({ price }) => price % 1)?.price ?? 0];
  const rows = matches
    .slice(0, MOST_ROWS)
    .map(({ source, target, label, price }) =>
      html(
        "tr",
        {},
        html("td", {}, ...breakable(textOf.get(source))),
        html("td", {}, ...breakable(textOf.get(target))),
        html("td", {}, swatch(labels.indexOf(label)), ...breakable(labelText(label))),
        hasPrices ? html("td", { class: "amount" }, money(price, withCents)) : null,
      ),
    );
  byId("rows").replaceChildren(...rows);
  const part = rows.length < edges.length ? `${number(rows.length)} of ` : "";
  const advice = rows.length < matches.length ? ". Narrow them down, or download the CSV." : "";
  setText("row-count", part + count(edges.length, "link") + advice);
}

function swatch(index) {
  const line =
    document.querySelector(`#drawing:not(.stale) .key[data-label="${index}"] path`)?.cloneNode() ?? null;
  return svg("svg", { width: 22, height: 6, viewBox: "0 -3 22 6", "aria-hidden": true }, line);
}

nodeFilter.addEventListener("input", filter);
labelFilter.addEventListener("change", filter);
drawing.addEventListener("click", (event) => {
  const label = event.target.closest(".key")?.dataset.label;
  if (label === undefined) return;
  labelFilter.value = labelFilter.value === label ? "" : label;
  filter();
});
