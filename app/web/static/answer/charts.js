// The two charts: the frontier, and a running job's progress.

import { byId, setText, svg } from "../dom.js";
import { cliqueText, goalsOf } from "../jobs.js";
import { number } from "../words.js";

const TITLES = { size: "nodes", weight: "value", cost: "cost", link_total: "link prices", bill: "bill" };
const DIGIT_PIXELS = 7.5;

/** About `most` round numbers from `low` to `high`, at least `finest` apart, to label an axis. */
function ticks(low, high, most, finest) {
  const rough = Math.max((high - low) / Math.max(most, 1), finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

const finestFor = (values) => (values.every(Number.isInteger) ? 1 : 0.0001);

/** A range that holds these values, with some room above and below. */
function around(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = Math.max((high - low) / 8, high > low ? finestFor(values) : 1);
  return [Math.max(0, low - room), high + room];
}

/** Draw the axes of a chart as wide as `box`, for the `values` of a goal upwards. `x` and `y` give pixels. */
function chartIn(box, { height, right, xs, xTitle, xStep, goal, values }) {
  const width = Math.max(box.clientWidth, 200);
  const ys = around(values);
  const levels = ticks(...ys, height / 45, finestFor(values));
  const left = 14 + DIGIT_PIXELS * Math.max(3, ...levels.map((level) => number(level).length));
  const [top, bottom] = [34, height - 36];
  const scale =
    ([low, high], from, to) =>
    (value) =>
      from + ((value - low) / (high - low)) * (to - from);
  const [x, y] = [scale(xs, left + 14, width - right), scale(ys, bottom, top)];
  const chart = svg("svg", { width, height });
  for (const level of levels) {
    chart.append(
      svg("path", { class: "rule", d: `M${left} ${y(level)}H${width}` }),
      svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, number(level)),
    );
  }
  for (const value of ticks(...xs, (width - left - right) / 80, xStep)) {
    chart.append(svg("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, number(value)));
  }
  chart.append(
    svg("text", { y: 12 }, TITLES[goal]),
    svg("text", { x: width, y: height - 2, "text-anchor": "end" }, xTitle),
  );
  return { chart, x, y, top, bottom };
}

/** The corners of a step line, which keeps each point's height until the next point. */
const staircase = (points) =>
  points.flatMap((point, index) => (index ? [[point[0], points[index - 1][1]], point] : [point]));

const frontierBox = byId("frontier");
const MOVES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -1e9, End: 1e9 };
let drawn = "";

/** Draw the points of a job's frontier, and call `choose` with the one that the user picks. */
export function showFrontier(job, chosen, choose) {
  const { result } = job;
  const points = result?.frontier ?? [];
  byId("frontier-card").hidden = !points.length;
  if (!points.length) return;
  const complete = result.frontier_complete;
  const caveat = points.every((point) => point.optimal)
    ? "Some may be missing."
    : "Hollow ones are not proven.";
  setText("frontier-note", `Pick a point to see its clique. ${complete ? "All are proven." : caveat}`);

  const selected = points.indexOf(chosen);
  frontierBox.onclick = (event) => {
    const mark = event.target.closest(".point");
    if (mark) choose(points[mark.dataset.index]);
  };
  frontierBox.onkeydown = (event) => {
    if (!(event.key in MOVES)) return;
    event.preventDefault();
    choose(points[Math.max(0, Math.min(points.length - 1, selected + MOVES[event.key]))]);
  };
  // A mark that is replaced between press and release gets no click, so draw only what changed.
  const state = JSON.stringify([frontierBox.clientWidth, selected, points.map(describe)]);
  if (state === drawn) return;
  drawn = state;
  const focused = frontierBox.contains(document.activeElement);
  frontierBox.replaceChildren(drawFrontier(job, points, selected));
  if (focused) frontierBox.querySelector('[tabindex="0"]').focus({ preventScroll: true });
}

const describe = (point) => cliqueText(point) + (point.optimal ? "" : ", not proven");

function drawFrontier(job, points, selected) {
  const [first, last] = [points[0], points.at(-1)];
  // Where a further label only lowers the bill, that is what there is to see.
  const [most, least] = goalsOf(job);
  const goal = least === "bill" && points.length > 1 && first[most] === last[most] ? least : most;
  const { chart, x, y, top, bottom } = chartIn(frontierBox, {
    height: 180,
    right: 24,
    xs: points.length > 1 ? [first.cost, last.cost] : [Math.max(0, first.cost - 1), first.cost + 1],
    xTitle: job.options.label_costs ? "fees" : "labels",
    xStep: finestFor(points.map((point) => point.cost)),
    goal,
    values: points.map((point) => point[goal]),
  });
  const places = points.map((point) => [x(point.cost), y(point[goal])]);
  chart.append(svg("polyline", { class: "found", points: staircase(places).join(" ") }));
  places.forEach(([cx, cy], index) => {
    // A click anywhere in the vertical strip nearest to a point picks it.
    const from = (cx + (places[index - 1]?.[0] ?? cx - 28)) / 2;
    const to = (cx + (places[index + 1]?.[0] ?? cx + 28)) / 2;
    const attributes = {
      class: points[index].optimal ? "point" : "point unproven",
      role: "radio",
      tabindex: index === Math.max(selected, 0) ? 0 : -1,
      "aria-checked": index === selected,
      "data-index": index,
    };
    // Among points of one size, the bill is what tells them apart.
    const isLevel = goal === most && points[index][most] === points[index - 1]?.[most];
    const text = isLevel ? `bill ${number(points[index].bill)}` : number(points[index][goal]);
    const caption = svg(
      "text",
      {
        x: cx,
        y: cy - 15,
        "text-anchor": index && index === points.length - 1 && text.length > 5 ? "end" : "middle",
      },
      text,
    );
    chart.append(
      svg(
        "g",
        attributes,
        svg("title", {}, describe(points[index])),
        svg("rect", { x: from, y: top, width: to - from, height: bottom - top }),
        svg("circle", { class: "halo", cx, cy, r: 11 }),
        svg("circle", { class: "dot", cx, cy, r: 4.5 }),
        to - from >= DIGIT_PIXELS * text.length || index === selected ? caption : null,
      ),
    );
  });
  chart.setAttribute("role", "radiogroup");
  chart.setAttribute("aria-labelledby", "frontier-heading");
  return chart;
}

const SHORTEST_SECONDS = 0.5;

/**
 * The goal to chart, which is the first that is still open or else the last that was, and the part
 * of the history in which the goals before it had their present values.
 */
function openGoal(history, goals) {
  const openIn = ({ bounds }) => goals.findIndex((goal) => bounds[goal]?.lower < bounds[goal]?.upper);
  const last = history.at(-1);
  const since = (index) =>
    history.filter(({ bounds }) =>
      goals.slice(0, index).every((goal) => valueOf(goal, bounds) === valueOf(goal, last.bounds)),
    );
  const index = Math.max(0, openIn(history.findLast((entry) => openIn(entry) >= 0) ?? last));
  return [goals[index], since(index)];
}

const isMaximised = (goal) => goal === "size" || goal === "weight";
const valueOf = (goal, bounds) => bounds[goal][isMaximised(goal) ? "lower" : "upper"];
const boundOf = (goal, bounds) => bounds[goal][isMaximised(goal) ? "upper" : "lower"];

/** Draw a goal's best value and its bound up to `now`. `history` has `{seconds, bounds}` in order. */
export function showProgress(history, goals, now) {
  const box = byId("progress");
  box.hidden = !history.length || now < SHORTEST_SECONDS;
  if (box.hidden) return;
  const [goal, entries] = openGoal(history, goals);
  const last = entries.at(-1);
  const [best, bound] = [valueOf(goal, last.bounds), boundOf(goal, last.bounds)];
  const levels = [...entries, { ...last, seconds: Math.max(now, last.seconds) }];
  // A first bound can be thousands of times the size, and would flatten all that follows.
  const capped = (value) => Math.min(value, 2 * Math.max(best, bound));
  const captions = [`best ${number(best)}`, `bound ${number(bound)}`];
  const { chart, x, y } = chartIn(box, {
    height: 170,
    right: 16 + DIGIT_PIXELS * Math.max(...captions.map((text) => text.length)),
    xs: [0, levels.at(-1).seconds],
    xTitle: "seconds",
    xStep: 0.1,
    goal,
    values: [entries[0], last].flatMap(({ bounds }) => [bounds[goal].lower, bounds[goal].upper]).map(capped),
  });
  const line = (of) =>
    staircase(levels.map(({ seconds, bounds }) => [x(seconds), y(capped(of(goal, bounds)))]));
  const [found, proven] = [line(valueOf), line(boundOf)];
  const [end, bestAt] = found.at(-1);
  const boundAt = isMaximised(goal) ? Math.min(y(bound), bestAt - 14) : Math.max(y(bound), bestAt + 14);
  chart.append(
    svg("polygon", { class: "gap", points: [...found, ...proven.toReversed()].join(" ") }),
    svg("polyline", { class: "bound", points: proven.join(" ") }),
    svg("polyline", { class: "found", points: found.join(" ") }),
    svg("text", { class: "found", x: end + 8, y: bestAt + 4 }, captions[0]),
    svg("text", { class: "bound", x: end + 8, y: boundAt + 4 }, captions[1]),
  );
  chart.setAttribute("role", "img");
  chart.setAttribute(
    "aria-label",
    `Best ${goal === "size" ? goal : TITLES[goal]} ${number(best)} and bound ${number(bound)}, over time`,
  );
  box.replaceChildren(chart);
}
