// The open job in brief: its state, its headline figures, and what a reader could miss.

import { breakable, byId, html, refill, setText } from "../dom.js";
import { goalsOf, outcomeOf, stateOf, stateText, titleOf } from "../jobs.js";
import { messageNodes, partsOfWarning, plainText } from "../messages.js";
import { duration, money, number } from "../words.js";

const RESUMABLE = ["time_limit", "memory_limit", "cancelled", "error"];

/**
 * Show the open job, which has been solving for `seconds`, with the figures of the `clique` in view.
 * `workers` counts them, if that is known.
 */
export function showSummary(job, clique, seconds, workers) {
  const { result } = job;
  const isProven = stateOf(job) === "optimal";
  refill(byId("job-title"), job.id, () => breakable(titleOf(job)));
  setText("status", isProven && result.alternatives?.includes(clique) ? "An alternative" : stateText(job));
  setText("job-note", noteOn(job, workers));
  const warnings = result?.warnings ?? [];
  refill(byId("job-warnings"), warnings, () =>
    warnings.map((each) => html("p", {}, ...messageNodes(partsOfWarning(job.graph, each)))),
  );
  byId("status").className = stateOf(job);
  byId("cancel").hidden = Boolean(job.finished_at);
  byId("going-on").hidden = !job.finished_at || !RESUMABLE.includes(stateOf(job));
  byId("figures").hidden = !result?.size;
  byId("solver").hidden = !result || !isProven;
  document.title = `${outcomeOf(job)} · mlclique`;
  // Until the answer is proven, the solver's progress is part of it.
  const place = byId(isProven ? "solver" : "solving");
  if (byId("progress").parentNode !== place) place.append(byId("progress"));
  if (!result) return;
  const engine = `on the ${result.engine} engine`;
  setText("solver-time", `Proven in ${duration(seconds)}, ${engine}`);
  const figures = [...figuresOf(job, clique), ...(isProven ? [] : [["Time", duration(seconds), engine]])];
  refill(byId("figures"), figures, () => figures.map((each) => figure(...each)));
}

/** The name, the value and a note on what is proven, for each figure of a clique. Goals come first. */
function figuresOf(job, clique) {
  const hasFees = Boolean(job.options.label_costs);
  const goals = goalsOf(job);
  const titles = {
    weight: "Value",
    size: "Nodes",
    bill: "Bill",
    cost: hasFees ? "Fees" : "Labels",
    link_total: hasFees ? "Link prices" : "Bill for links",
  };
  // With only fees or only link prices, the bill is one of the other figures.
  const hasBoth = hasFees && typeof clique.link_total === "number";
  const twin = goals.includes("bill") ? (hasFees ? "cost" : "link_total") : "bill";
  const fields = [...new Set([goals[0], "size", ...goals, ...Object.keys(titles)])].filter(
    (field) => typeof clique[field] === "number" && (hasBoth || field !== twin),
  );
  const amounts = [clique.cost, clique.link_total ?? 0];
  const writer = (field) =>
    ["size", "weight"].includes(field) || (field === "cost" && !hasFees)
      ? number
      : (value) => money(value, amounts);
  return fields.map((field) => [
    titles[field],
    writer(field)(clique[field]),
    goals.includes(field) ? proofOf(job, clique, field, writer(field)) : "",
  ]);
}

/** What is proven of one goal, for the clique in view. */
function proofOf(job, clique, goal, write) {
  const { result, options } = job;
  const [first] = goalsOf(job);
  const best =
    {
      size: "none is larger",
      weight: "none is worth more",
      cost: options.label_costs ? "none costs less" : "none needs fewer",
    }[goal] ?? "none is lower";
  const given =
    goal === first
      ? ""
      : ` at this ${first === "size" ? "size" : "value"}${goal === "link_total" ? " and cost" : ""}`;
  if (result.alternatives?.includes(clique)) {
    return clique[goal] === result[goal] ? "as in the best" : `the best has ${write(result[goal])}`;
  }
  if (goal === "size" && clique.size === options.target_size) return "as asked";
  if (clique !== result) {
    // Before bills were known, a sweep proved its points in size and cost only.
    if (goal === "link_total" && typeof clique.bill !== "number") return "a lower one may exist";
    return clique.optimal
      ? `${best}${given || " within this budget"}${goal === "bill" ? " and budget" : ""}`
      : "not proven";
  }
  const { lower, upper } = result.bounds[goal];
  if (lower >= upper) return best + given;
  return goal === first ? `at most ${write(upper)} possible` : `at least ${write(lower)}${given}`;
}

const figure = (name, value, note) =>
  html(
    "div",
    {},
    html("dt", {}, name),
    html("dd", { class: "value" }, value),
    html("dd", { class: "hint" }, note),
  );

function noteOn(job, workers) {
  if (job.error ?? job.detail) return plainText(job.error ?? job.detail);
  if (job.status === "queued") {
    return workers === 0
      ? "No worker is running. The job starts when one does."
      : "Waiting for a free worker.";
  }
  if (!job.result?.size)
    return job.finished_at ? "No clique was found by then." : "Looking for a first clique.";
  if (job.finished_at && !job.result.optimal) return "This is the best clique found. A better one may exist.";
  if (job.finished_at && stateOf(job) !== "optimal")
    return "The best clique is proven, but not all that was asked for beside it.";
  if (goalsOf(job).includes("link_total")) {
    const by = job.options.label_costs ? "the lowest fees" : "the fewest labels";
    return `This plan was chosen for ${by}. One with a lower bill may exist: ask for the lowest bill to find it.`;
  }
  if (typeof job.result.link_total !== "number" && goalsOf(job).includes("bill")) {
    return "The links have no prices, so the bill is the fees alone.";
  }
  return "";
}
