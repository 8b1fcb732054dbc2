// Starts jobs, so that neither a second press nor a lost reply starts one twice.

import { requestJson } from "./api.js";

/** The latest request, as `{asked, body, key}`. Its `job` is there once the service has answered. */
let latest = null;

const newKey = () => [...crypto.getRandomValues(new Uint32Array(4))].join("-");

/**
 * Post the fields of a job, and return the job. `open` is the job on the screen: if that is still
 * at work on this very question, it is returned and nothing is posted.
 */
export async function submit(path, fields, open) {
  const { name: _, ...question } = fields;
  const asked = JSON.stringify([path, question]);
  const isRepeated = latest?.asked === asked;
  if (isRepeated && open && open.id === latest.job?.id && !open.finished_at) return open;
  const body = JSON.stringify(fields);
  const attempt = (latest =
    isRepeated && !latest.job && latest.body === body ? latest : { asked, body, key: newKey() });
  const headers = { "Content-Type": "application/json", "Idempotency-Key": attempt.key };
  const post = () => requestJson(path, { method: "POST", headers, body });
  // A proxy answers 502 or 504 for a reply that it lost.
  const isLost = (error) => [undefined, 0, 502, 504].includes(error.status);
  try {
    attempt.job = await post().catch((error) => (isLost(error) ? post() : Promise.reject(error)));
  } catch (error) {
    if (!isLost(error)) throw error;
    const advice =
      "No reply came, so the job may or may not have started. Press the button again: it will not run twice.";
    throw Object.assign(new Error(advice), { mayHaveStarted: true });
  }
  return attempt.job;
}
