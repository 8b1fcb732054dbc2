// Requests to the public API. Paths are relative, so the page works under a proxy's prefix.

import { askForKey, currentKey } from "./key.js";

/** A refusal, with the fields of its problem+json. `status` is 0 where no answer came. */
export class Problem extends Error {
  constructor(fields) {
    super(fields.detail);
    Object.assign(this, { status: 0, errors: [] }, fields);
  }
}

export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

export async function request(path, { headers = {}, ...init } = {}) {
  for (;;) {
    const key = currentKey();
    if (key) headers.Authorization = `Bearer ${key}`;
    const answer = await fetch(path, { ...init, headers, cache: "no-store" }).catch(() => {
      init.signal?.throwIfAborted();
      throw new Problem({ detail: "The service does not answer. Check that it is running." });
    });
    if (answer.ok) return answer;
    if (answer.status === 401 && (key !== currentKey() || (await askForKey()))) continue;
    const fields = await answer.json().catch(() => ({}));
    const detail = `The service answered with the status ${answer.status}.`;
    throw new Problem({ detail, ...fields, status: answer.status });
  }
}

/** JSON in which an id past 2^53 becomes its text, since a double would change its digits. */
export function parse(text) {
  if (!/[[:,]\s*-?\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, context) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value,
  );
}

export const requestText = async (path, init) => (await request(path, init)).text();

export const requestJson = async (path, init) => parse(await requestText(path, init));

const drawings = globalThis.trustedTypes?.createPolicy("drawing", { createHTML: (text) => text });

/** The one place where text becomes markup. The service has escaped every name in it. */
export async function requestSvg(path, init) {
  const text = await requestText(path, init);
  const markup = drawings?.createHTML(text) ?? text;
  return new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
}
