// Requests to the public API. Paths are relative, so the page works under a proxy's prefix.

import { pause } from "./dom.js";
import { askForKey, currentKey } from "./key.js";

/** An error of the API, with the fields of its problem+json. `status` is 0 if no answer came. */
export class Problem extends Error {
  constructor(fields) {
    super(fields.detail);
    Object.assign(this, { status: 0 }, fields, { errors: fields.errors ?? [] });
  }

  /** A fault that the page itself finds in the field of an option. */
  static at(option, detail) {
    return new Problem({ detail, status: 422, errors: [{ detail, pointer: `/${option}` }] });
  }
}

export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** Fetch from the API, asking for a key if it wants one. An error throws a `Problem`. */
export async function request(path, { headers = {}, ...init } = {}) {
  // Behind a proxy that changes the host, this shows that the request is from the service's own page.
  headers["X-Requested-With"] = "mlclique";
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

/** Parse JSON. An id above 2^53 becomes a string, since a double would change its digits. */
export function parse(text) {
  if (!/[[:,]\s*-?\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, context) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value,
  );
}

export const requestText = async (path, init) => (await request(path, init)).text();

export const requestJson = async (path, init) => parse(await requestText(path, init));

/** Post a form of `[name, value]` entries. A value that is neither a file nor text goes as JSON. */
export function postForm(path, entries, signal) {
  const body = new FormData();
  for (const [name, value] of entries) {
    body.append(name, value instanceof File || typeof value === "string" ? value : JSON.stringify(value));
  }
  return requestJson(path, { method: "POST", body, signal });
}

const drawings = globalThis.trustedTypes?.createPolicy("drawing", { createHTML: (text) => text });

/** Fetch a drawing. Only here does text become markup. The service has escaped its names. */
export async function requestSvg(path, init) {
  const text = await requestText(path, init);
  const markup = drawings?.createHTML(text) ?? text;
  return new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
}

const RETRY_MS = 1000;

async function* linesOf(answer) {
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
}

/** Parse server-sent events. They are read with fetch, because EventSource can't send a key. */
async function* eventsOf(answer) {
  let event = {};
  for await (const line of linesOf(answer)) {
    const field = /^(id|event|data): ?/.exec(line);
    if (field) {
      event[field[1]] = line.slice(field[0].length).trimEnd();
    } else if (!line.trim() && event.data) {
      yield event;
      event = {};
    }
  }
}

/**
 * Call `onJob` with each state of the job from its start to its end, across outages.
 * `onOutage` gets an error when the service is unreachable, and null when it is back.
 */
export async function follow(id, { signal, onJob, onOutage }) {
  let lastId = "";
  for (;;) {
    try {
      const headers = lastId ? { "Last-Event-ID": lastId } : {};
      const answer = await request(`${jobPath(id)}/events`, { headers, signal });
      onOutage(null);
      for await (const event of eventsOf(answer)) {
        signal.throwIfAborted();
        lastId = event.id;
        onJob(parse(event.data));
        if (event.event === "end") return;
      }
    } catch (error) {
      if (signal.aborted || (error.status >= 400 && error.status < 500)) throw error;
      onOutage(new Error("The service can't be reached. The job is safe, and this page keeps trying."));
    }
    await pause(RETRY_MS);
  }
}
