// The page's entry: connects the buttons, and opens the job that the address names.

import { copy, curlParts, save } from "./answer/exports.js";
import { JobView } from "./answer/job.js";
import { nodesAsText } from "./answer/plan.js";
import { jobPath, requestJson, requestText } from "./api.js";
import { byId, goTo, html, setText } from "./dom.js";
import { chooseFiles, onDrop } from "./files.js";
import { askForKey, currentKey } from "./key.js";
import { showProblem } from "./messages.js";
import {
  clearName,
  fees,
  isAboutTheBill,
  readQuestion,
  showFields,
  showRefusal,
  writeQuestion,
} from "./question/form.js";
import { currentReading, listen, storedId, takeExample, takeFiles, takeStored } from "./reading/graph.js";
import { uploadOf } from "./reading/uploads.js";
import { addressOf, showRecent } from "./recent.js";
import { submit } from "./submit.js";

let opening = new AbortController();
let view = null;

const showJobProblem = (error) => showProblem(byId("job-problem"), error);

/** Run a button's work unless it is under way already. */
async function once(button, work) {
  if (button.hasAttribute("aria-disabled")) return;
  button.setAttribute("aria-disabled", "true");
  try {
    await work();
  } finally {
    button.removeAttribute("aria-disabled");
  }
}

async function submitQuestion() {
  const reading = await currentReading({ isAboutTheBill: isAboutTheBill() });
  const question = await readQuestion();
  const post = async () => {
    const id = await storedId(reading);
    return submit("v1/jobs", { graph_id: id, name: uploadOf(id).name, ...question }, view?.job);
  };
  return post().catch((error) => {
    if (error.status !== 404 || !reading.files.length) throw error;
    reading.id = null; // The stored graph was deleted meanwhile.
    return post();
  });
}

const solve = () =>
  once(byId("solve"), async () => {
    try {
      const job = await submitQuestion();
      showRefusal(null);
      clearName();
      showStarted(job);
    } catch (error) {
      closeJob(error.mayHaveStarted ? "No answer has come." : "Nothing was solved. The form says why.");
      showRefusal(error);
    }
  });

function showStarted(job) {
  byId("table").open = false;
  if (job.id === view?.job.id) return goToJob();
  history.pushState(null, "", addressOf(job.id));
  open(job);
}

/** Show the job that the address names. One that was not just submitted also fills the form. */
async function open(submitted = null) {
  opening.abort();
  const { signal } = (opening = new AbortController());
  const id = new URLSearchParams(location.hash.slice(1)).get("job");
  showJobProblem(null);
  showRecent().catch(showJobProblem);
  try {
    const job = submitted ?? (id && (await requestJson(jobPath(id), { signal })));
    if (!job) return showJob(null);
    if (!submitted) {
      takeStored(job);
      writeQuestion({ ...job.options, priority: job.priority });
    }
    showJob(job, signal);
    await view.untilEnded();
    await showRecent();
  } catch (error) {
    if (signal.aborted) return;
    if (view?.job.id !== id || error.status === 404) showJob(null);
    showJobProblem(error);
    goTo(byId("job-problem"));
  }
}

/**
 * Put an ended job away, as it no longer answers what the forms ask. It stays in the recent ones.
 * A job that is at work stays in view, with its Cancel.
 */
function closeJob(reason) {
  if (view && !view.job.finished_at) return;
  opening.abort();
  showJobProblem(null);
  showJob(null);
  byId("welcome").hidden = true;
  setText("no-answer", reason);
  if (!location.hash) return;
  history.pushState(null, "", location.pathname + location.search);
  showRecent().catch(() => {});
}

function showJob(job, signal) {
  setText("no-answer", "");
  byId("welcome").hidden = Boolean(job);
  byId("job").hidden = !job;
  document.title = "mlclique";
  view = job && new JobView(job, signal);
  if (!job) return;
  const parts = curlParts(job, uploadOf(job.graph.id), Boolean(currentKey()));
  byId("curl").replaceChildren(...parts.flatMap((part) => [" ", html("span", {}, part)]).slice(1));
  setText("copied", "");
  showProblem(byId("download-problem"), null);
  goToJob();
}

function goToJob() {
  byId("job-heading").focus({ preventScroll: true });
  const { top } = byId("job").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) byId("job-heading").scrollIntoView();
}

function demonstrate(file, reading, question) {
  writeQuestion(question);
  takeExample(file, reading);
  return solve();
}

const ACTIONS = {
  choose: () => chooseFiles(takeFiles, { multiple: true }),
  add: () => chooseFiles((files) => takeFiles(files, { isAdded: true }), { multiple: true }),
  example: () => takeExample("sites.csv"),
  demo: () => demonstrate("sites.csv", {}, { budget: 2 }),
  "demo-quotes": () =>
    demonstrate(
      "quotes.csv",
      { link_price: "monthly", skip_incomplete: true },
      { target_size: 6, minimize: "bill", budget: 3, alternatives: 3 },
    ),
  cancel() {
    byId("job-heading").focus(); // The button is about to go.
    return requestText(`${jobPath(view.job.id)}/cancel`, { method: "POST" });
  },
  resume: () =>
    once(byId("resume"), async () => {
      const fields = { time_limit: Number(byId("more-time").value) };
      showStarted(await submit(`${jobPath(view.job.id)}/resume`, fields, null));
    }),
  copy: async () => setText("copied", await copy(byId("curl").textContent)),
  "copy-nodes": async () => setText("nodes-copied", await copy(nodesAsText())),
  "enter-key": async () => (await askForKey()) && open(),
};

/** Run what a button does, and bring any failure into view in the box `id`. */
async function act(action, id) {
  showProblem(byId(id), null);
  try {
    await action();
  } catch (error) {
    showProblem(byId(id), error);
    goTo(byId(id));
  }
}

for (const [id, action] of Object.entries(ACTIONS)) {
  byId(id).addEventListener("click", () => act(action, "job-problem"));
}
for (const button of byId("downloads").children) {
  button.addEventListener("click", () =>
    act(() => save(...view.fileOf(button.dataset.suffix)), "download-problem"),
  );
}
byId("question").addEventListener("submit", (event) => {
  event.preventDefault();
  solve();
});

// The first click on a button may move the page, and the second of a double click would hit something else.
let wasOnButton = false;
addEventListener(
  "click",
  (event) => {
    if (event.detail <= 1) wasOnButton = Boolean(event.target.closest("button"));
    if (event.detail <= 1 || !wasOnButton) return;
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);

onDrop(document.documentElement, takeFiles);
listen({
  onStart() {
    closeJob("Set the question, and press Solve. The answer appears here.");
    showRefusal(null);
  },
  onEnd: showFields,
  onFees: (file) => fees.takeFile(file),
});
byId("solver").addEventListener("toggle", () => view?.render());
addEventListener("hashchange", () => open());
addEventListener("resize", () => view?.render());
open();
