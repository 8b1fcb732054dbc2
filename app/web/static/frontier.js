// The frontier's chart: a radio group of points, for the pointer and the arrow keys.

import { chartIn, steps } from "./axes.js";
import { byId, setText, svg } from "./dom.js";
import { count, number } from "./words.js";

const box = byId("frontier");
const MOVES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -1e9, End: 1e9 };
let drawn = "";

/** Draw the points of `result.frontier`, and call `choose` with the one that the user picks. */
export function showFrontier(result, chosen, choose) {
  const points = result?.frontier ?? [];
  byId("frontier-card").hidden = !points.length;
  if (!points.length) return;
  const complete = result.frontier_complete;
  const doubt = points.every((point) => point.optimal) ? "Some may be missing." : "Hollow ones are not proven.";
  setText("frontier-note", `Pick a point to see its clique. ${complete ? "All are proven." : doubt}`);

  const selected = points.indexOf(chosen);
  box.onclick = (event) => {
    const mark = event.target.closest(".point");
    if (mark) choose(points[mark.dataset.index]);
  };
  box.onkeydown = (event) => {
    if (!(event.key in MOVES)) return;
    event.preventDefault();
    choose(points[Math.max(0, Math.min(points.length - 1, selected + MOVES[event.key]))]);
  };
  // A mark that is replaced between press and release gets no click, so draw only what changed.
  const state = JSON.stringify([box.clientWidth, selected, points.map(describe)]);
  if (state === drawn) return;
  drawn = state;
  const focused = box.contains(document.activeElement);
  box.replaceChildren(draw(points, selected));
  if (focused) box.querySelector('[tabindex="0"]').focus({ preventScroll: true });
}

const describe = ({ size, cost, optimal }) =>
  `${count(size, "node")} at cost ${number(cost)}${optimal ? "" : ", not proven"}`;

function draw(points, selected) {
  const [first, last] = [points[0], points.at(-1)];
  const { chart, x, y, top, bottom } = chartIn(box, {
    height: 180,
    right: 24,
    xs: points.length > 1 ? [first.cost, last.cost] : [Math.max(0, first.cost - 1), first.cost + 1],
    sizes: [first.size - 1, last.size + 1],
    xTitle: "cost",
    xStep: points.every((point) => Number.isInteger(point.cost)) ? 1 : 0.0001,
  });
  const places = points.map((point) => [x(point.cost), y(point.size)]);
  chart.append(svg("polyline", { class: "found", points: steps(places).join(" ") }));
  places.forEach(([cx, cy], index) => {
    // A point answers for the whole strip that is nearest to it.
    const from = (cx + (places[index - 1]?.[0] ?? cx - 28)) / 2;
    const to = (cx + (places[index + 1]?.[0] ?? cx + 28)) / 2;
    const attributes = {
      class: points[index].optimal ? "point" : "point unproven",
      role: "radio",
      tabindex: index === Math.max(selected, 0) ? 0 : -1,
      "aria-checked": index === selected,
      "data-index": index,
    };
    const size = svg("text", { x: cx, y: cy - 15, "text-anchor": "middle" }, points[index].size);
    chart.append(
      svg(
        "g",
        attributes,
        svg("title", {}, describe(points[index])),
        svg("rect", { x: from, y: top, width: to - from, height: bottom - top }),
        svg("circle", { class: "halo", cx, cy, r: 11 }),
        svg("circle", { class: "dot", cx, cy, r: 4.5 }),
        to - from >= 18 || index === selected ? size : null,
      ),
    );
  });
  chart.setAttribute("role", "radiogroup");
  chart.setAttribute("aria-labelledby", "frontier-heading");
  return chart;
}
