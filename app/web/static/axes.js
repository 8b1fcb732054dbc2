// What the two charts share: scales, rules and stepped lines.

import { svg } from "./dom.js";
import { number } from "./words.js";

/** Round values from `low` to `high`, about `most` of them, at least `finest` apart. */
function ticks(low, high, most, finest) {
  const rough = Math.max((high - low) / Math.max(most, 1), finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** An SVG as wide as `box`, of size against something else, and its scales from values to pixels. */
export function chartIn(box, { height, right, xs, sizes, xTitle, xStep }) {
  const width = Math.max(box.clientWidth, 200);
  const [left, top, bottom] = [36, 28, height - 36];
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  const [x, y] = [scale(xs, left + 14, width - right), scale(sizes, bottom, top)];
  const chart = svg("svg", { width, height });
  for (const size of ticks(...sizes, height / 45, 1)) {
    chart.append(
      svg("path", { class: "rule", d: `M${left} ${y(size)}H${width}` }),
      svg("text", { x: left - 8, y: y(size) + 4, "text-anchor": "end" }, number(size)),
    );
  }
  for (const value of ticks(...xs, width / 90, xStep)) {
    chart.append(svg("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, number(value)));
  }
  chart.append(
    svg("text", { y: 12 }, "nodes"),
    svg("text", { x: width, y: height - 2, "text-anchor": "end" }, xTitle),
  );
  return { chart, x, y, top, bottom };
}

/** The corners of a line that holds each `[x, y]` level until the next. */
export const steps = (points) =>
  points.flatMap((point, index) => (index ? [[point[0], points[index - 1][1]], point] : [point]));
