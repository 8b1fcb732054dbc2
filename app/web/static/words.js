// How numbers, names and states are written.

export const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 4 });

export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export function duration(seconds) {
  if (seconds < 0.9995) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 120) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Characters that would hide or reorder the text around them. */
export const CONTROLS = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

const escaped = (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A name with its control characters spelt out. Valid JSON text stays valid, and equal. */
export const visible = (name) => String(name).replace(CONTROLS, escaped);

export const labelText = (label) => visible(label) || "(no label)";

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

export const outcomeOf = (job) =>
  job.result ? `${count(job.result.size, "node")}, ${stateText(job).toLowerCase()}` : stateText(job);

export const titleOf = (job) =>
  (job.name ? `${visible(job.name)}, budget ` : "Budget ") + number(job.options.budget);
