// The list of recent jobs, which keeps itself up to date.

import { requestJson } from "./api.js";
import { breakable, byId, html, refill } from "./dom.js";
import { outcomeOf, titleOf } from "./jobs.js";
import { isLocked } from "./key.js";

const WHEN = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "numeric",
});
const [BUSY_MS, IDLE_MS] = [2000, 15_000];
let [jobs, latest, timer] = [[], null, null];

export const addressOf = (id) => `#job=${id}`;

export async function showRecent() {
  clearTimeout(timer);
  draw();
  const asked = (latest = requestJson("v1/jobs?limit=8"));
  try {
    const answer = await asked;
    if (asked === latest) jobs = answer.jobs;
    draw();
  } finally {
    if (asked === latest)
      timer = setTimeout(refresh, jobs.some((job) => !job.finished_at) ? BUSY_MS : IDLE_MS);
  }
}

/** Nobody asked for this request, so it neither asks for a key nor reports an outage. */
function refresh() {
  if (!document.hidden && !isLocked()) showRecent().catch(() => {});
}

function draw() {
  byId("recent").hidden = !jobs.length;
  refill(byId("jobs"), [location.hash, jobs.map((job) => [job.id, outcomeOf(job)])], () => jobs.map(entry));
}

function entry(job) {
  const href = addressOf(job.id);
  const link = html(
    "a",
    { href, "aria-current": href === location.hash ? "page" : null, "data-key": job.id },
    html("span", {}, ...breakable(titleOf(job))),
    html(
      "span",
      { class: "hint" },
      `${outcomeOf(job)} · `,
      html("time", {}, WHEN.format(new Date(job.created_at))),
    ),
  );
  return html("li", {}, link);
}

document.addEventListener("visibilitychange", refresh);
