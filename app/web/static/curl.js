// The curl line that submits a job again, for a POSIX shell.

import { visible } from "./words.js";

const DEFAULTS = { parallel_edges: "any", engine: "auto", time_limit: 60, sweep: false };

function quoted(word) {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (visible(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // A terminal would act on a pasted control character, so such a word is spelt in bytes.
  const bytes = [...new TextEncoder().encode(word)].map((byte) => {
    const character = String.fromCharCode(byte);
    return /[\w =@.]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `$'${bytes.join("")}'`;
}

/** -F gives a meaning to @, <, ; and quotes in a value; --form-string takes it as it is. */
function field(name, value) {
  const text = typeof value === "string" ? value : visible(JSON.stringify(value));
  return `${/^[\w.-]+$/.test(text) ? "-F" : "--form-string"} ${quoted(`${name}=${text}`)}`;
}

function fileField(name) {
  const path = name === "-" ? "./-" : name; // To curl, a bare - is the standard input.
  const safe = /^[\w./-]+$/.test(path) ? path : `"${path.replace(/["\\]/g, "\\$&")}"`;
  return `-F ${quoted(`graph=@${safe}`)}`;
}

const address = (path) => quoted(new URL(path, location.href).href);

/** The line's parts. `upload` is the file that this page sent for the job's graph, if it did. */
export function curlParts(job, upload, needsKey) {
  const graph = upload ? upload.reading : { graph_id: job.graph.id };
  const fields = Object.entries({ ...graph, ...job.options, name: job.name })
    .filter(([name, value]) => value !== null && value !== DEFAULTS[name])
    .map(([name, value]) => field(name, value));
  return [
    upload?.url ? `curl -s ${address(upload.url)} | curl` : "curl",
    ...(needsKey ? ['-H "Authorization: Bearer $MLCLIQUE_API_KEY"'] : []),
    ...(upload ? [upload.url ? "-F graph=@-" : fileField(upload.file.name)] : []),
    ...fields,
    address("v1/jobs?wait=60"),
  ];
}
