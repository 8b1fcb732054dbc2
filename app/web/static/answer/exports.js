// What leaves the page: saved files, copied text, and the curl line that submits a job again.

import { request } from "../api.js";
import { html } from "../dom.js";
import { askedOptions, NO_BUDGET } from "../jobs.js";
import { visible } from "../words.js";

/** Save what the API answers as a file. A plain link would not send the key. */
export async function save(name, path) {
  const href = URL.createObjectURL(await (await request(path)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Put text on the clipboard, and return what to tell the user. */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied";
  } catch {
    // Browsers keep that interface from a page that is neither on HTTPS nor on loopback.
    const fill = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied ? "Copied" : "Select it, and press Ctrl-C";
  }
}

/** Quote a word for the shell. */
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

/** A form field as curl's flag. -F interprets @, <, ; and quotes, and --form-string does not. */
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

/** The curl line, in parts. It sends the `files` of the job's graph, if this page has them. */
export function curlParts(job, { files = [], url, options }, needsKey) {
  const graph = files.length ? options : { graph_id: job.graph.id };
  const asked = askedOptions({ ...job.options, priority: job.priority, name: job.name });
  const hasLimit = ["budget", "target_size", "max_bill", "max_labels"].some((name) => name in asked);
  const fields = Object.entries({ ...graph, ...(hasLimit ? {} : { budget: NO_BUDGET }), ...asked });
  return [
    url ? `curl -s ${address(url)} | curl` : "curl",
    ...(needsKey ? ['-H "Authorization: Bearer $MLCLIQUE_API_KEY"'] : []),
    ...(url ? ["-F graph=@-"] : files.map((file) => fileField(file.name))),
    ...fields.map(([name, value]) => field(name, value)),
    address("v1/jobs?wait=60"),
  ];
}
