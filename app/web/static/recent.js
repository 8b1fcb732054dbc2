// The list of recent jobs.

import { requestJson } from "./api.js";
import { byId, html } from "./dom.js";
import { outcomeOf, titleOf } from "./words.js";

const WHEN = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "numeric" });
let latest = null;

export const addressOf = (id) => `#job=${id}`;

export async function showRecent() {
  const asked = (latest = requestJson("v1/jobs?limit=8"));
  const { jobs } = await asked;
  if (asked !== latest) return;
  byId("recent").hidden = !jobs.length;
  byId("jobs").replaceChildren(...jobs.map(entry));
}

function entry(job) {
  const { id, created_at } = job;
  const href = addressOf(id);
  const link = html(
    "a",
    { href, "aria-current": href === location.hash ? "page" : null },
    html("span", {}, titleOf(job)),
    html("span", { class: "hint" }, `${outcomeOf(job)} · ${WHEN.format(new Date(created_at))}`),
  );
  return html("li", {}, link);
}
