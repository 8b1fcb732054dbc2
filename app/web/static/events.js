// A job's server-sent events, read with fetch because EventSource can't send a key.

import { jobPath, parse, request } from "./api.js";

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
 * `onOutage` gets an error when the service is away, and null when it is back.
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
      onOutage(new Error("The service is away. The job is safe, and this page keeps trying."));
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
