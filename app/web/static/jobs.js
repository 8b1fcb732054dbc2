// Jobs in words: what one asks, how it stands, and what came of it.

import { count, labelText, money, number, visible } from "./words.js";

export const NO_BUDGET = 1e9;

const DEFAULTS = {
  budget: NO_BUDGET,
  minimize: "cost",
  parallel_edges: "any",
  labels_per_pair: 1,
  alternatives: 0,
  sweep: false,
  engine: "auto",
  time_limit: 60,
  priority: "normal",
};

/** A job's options, without those that the service filled in. */
export const askedOptions = (options) =>
  Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== null && value !== DEFAULTS[name]),
  );

/** The fields of a result that are its goals, in their order. */
export function goalsOf({ options, result }) {
  const first = options.node_weights ? "weight" : "size";
  if (options.minimize === "bill") return [first, "bill"];
  return [first, "cost", ...(typeof result?.link_total === "number" ? ["link_total"] : [])];
}

const STATES = {
  queued: "Queued",
  running: "Solving",
  optimal: "Proven optimal",
  time_limit: "Time limit reached",
  memory_limit: "Memory limit reached",
  cancelled: "Cancelled",
  infeasible: "Infeasible",
  error: "Failed",
};

export const stateOf = (job) => job.stop_reason ?? job.status;

export const stateText = (job) => STATES[stateOf(job)] ?? stateOf(job);

/** A clique in a few words, such as "6 nodes at cost 2, bill 9,630". */
export function cliqueText({ size, cost, weight, bill, link_total }) {
  const worth = typeof weight === "number" ? ` worth ${number(weight)}` : "";
  const total = bill ?? link_total ?? null;
  return `${count(size, "node")}${worth} at cost ${number(cost)}${total === null || total === cost ? "" : `, bill ${money(total)}`}`;
}

export function outcomeOf(job) {
  if (!job.result?.size) return stateText(job);
  return cliqueText(job.result) + (stateOf(job) === "optimal" ? "" : `, ${stateText(job).toLowerCase()}`);
}

const MOST_NAMED = 2;

const few = (names, noun) =>
  names.length > MOST_NAMED ? count(names.length, noun) : names.map(labelText).join(" and ");

/** For each option that tells one question from another, how to say its value. */
const PHRASES = {
  node_weights: () => "most value",
  target_size: (size) => count(size, "node"),
  minimize: () => "lowest bill",
  budget: (budget, asked) =>
    asked.label_costs ? `budget ${money(budget)}` : `at most ${count(budget, "label")}`,
  max_labels: (most) => `at most ${count(most, "label")}`,
  max_bill: (most) => `bill up to ${money(most)}`,
  quotas: (quotas) => quotas.length && count(quotas.length, "quota"),
  labels_per_pair: (labels) => `${labels} labels per pair`,
  parallel_edges: () => "all labels count",
  required_nodes: (nodes) => nodes.length && `with ${few(nodes, "given node")}`,
  excluded_nodes: (nodes) => nodes.length && `without ${few(nodes, "node")}`,
  excluded_labels: (labels) => labels.length && `not using ${few(labels, "label")}`,
  label_costs: (fees) => count(Object.keys(fees).length, "fee"),
  sweep: () => "sweep",
  alternatives: (most) => count(most, "alternative"),
  engine: (engine) => `on ${engine}`,
};

/** A job's name and its question, with the reading options that change the answer. */
export function titleOf({ name, options, graph }) {
  const asked = askedOptions(options);
  const { link_price, mutual } = graph.read_as;
  const phrases = [
    ...Object.entries(PHRASES).map(([option, phrase]) => option in asked && phrase(asked[option], asked)),
    link_price &&
      `priced by ${typeof link_price === "number" ? "column " : ""}${String(link_price).replace(/\s+/g, " ")}`,
    ...(graph.read_as_lists?.where ?? []),
    mutual && "both ways",
  ];
  const question = phrases.filter(Boolean).join(", ") || "no limits";
  return visible(name ? `${name}, ${question}` : question[0].toUpperCase() + question.slice(1));
}
