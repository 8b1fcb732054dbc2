// The chart of the best size and its bound closing in over time.

import { chartIn, steps } from "./axes.js";
import { byId, svg } from "./dom.js";

const SHORTEST_SECONDS = 0.5;

/** `history` holds `{seconds, lower, upper}` in the order of time, which has reached `now`. */
export function showProgress(history, now) {
  const box = byId("progress");
  box.hidden = !history.length || now < SHORTEST_SECONDS;
  if (box.hidden) return;
  const last = history.at(-1);
  const levels = [...history, { ...last, seconds: Math.max(now, last.seconds) }];
  // A first bound can be thousands of times the size, and would flatten all that follows.
  const most = Math.min(history[0].upper, 2 * last.upper);
  const { chart, x, y } = chartIn(box, {
    height: 170,
    right: 84,
    xs: [0, levels.at(-1).seconds],
    sizes: [Math.max(0, history[0].lower - 1), Math.max(most, last.upper) + 1],
    xTitle: "seconds",
    xStep: 0.1,
  });
  const line = (side) =>
    steps(levels.map((level) => [x(level.seconds), y(Math.min(level[side], most + 1))]));
  const [found, bound] = [line("lower"), line("upper")];
  const [end, foundAt] = found.at(-1);
  const boundAt = Math.min(bound.at(-1)[1], foundAt - 14);
  chart.append(
    svg("polygon", { class: "gap", points: [...found, ...bound.toReversed()].join(" ") }),
    svg("polyline", { class: "bound", points: bound.join(" ") }),
    svg("polyline", { class: "found", points: found.join(" ") }),
    svg("text", { class: "bound", x: end + 8, y: boundAt + 4 }, `bound ${last.upper}`),
    svg("text", { class: "found", x: end + 8, y: foundAt + 4 }, `best ${last.lower}`),
  );
  chart.setAttribute("role", "img");
  chart.setAttribute("aria-label", `Best size ${last.lower} and bound ${last.upper}, over time`);
  box.replaceChildren(chart);
}
