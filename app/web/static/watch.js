// One open job: follows it, and keeps the views of it up to date.

import { jobPath, requestJson, requestSvg } from "./api.js";
import { hideClique, showClique } from "./clique.js";
import { showProblem } from "./dom.js";
import { follow } from "./events.js";
import { showFrontier } from "./frontier.js";
import { showProgress } from "./progress.js";
import { showSummary } from "./summary.js";

const TICK_MS = 200;

export class Watch {
  #history = [];
  #heardAt = performance.now();
  #chosenCost = Infinity;
  #workers = null;
  #drawn = null;
  #isDrawing = false;
  #signal;

  /** Shows `job` until `signal` aborts. */
  constructor(job, signal) {
    this.job = job;
    this.#signal = signal;
    hideClique();
    this.render();
  }

  async untilEnded() {
    const timer = setInterval(() => this.render(), TICK_MS);
    if (this.job.status === "queued") this.#countWorkers();
    try {
      await follow(this.job.id, {
        signal: this.#signal,
        onJob: (job) => this.#hear(job),
        onOutage: (error) => showProblem("job-problem", error),
      });
    } finally {
      clearInterval(timer);
    }
    this.render();
  }

  /** The clique in view: the chosen point of the frontier, or else the best. */
  get clique() {
    const { result } = this.job;
    return result?.frontier?.findLast((point) => point.cost <= this.#chosenCost) ?? result;
  }

  get drawingPath() {
    const point = this.job.result.frontier?.indexOf(this.clique) ?? -1;
    return `${jobPath(this.job.id)}/clique.svg${point < 0 ? "" : `?point=${point}`}`;
  }

  render() {
    if (this.#signal.aborted) return;
    const seconds = this.#seconds();
    showSummary(this.job, seconds, this.#workers);
    showProgress(this.#history, seconds);
    showFrontier(this.job.result, this.clique, (point) => {
      this.#chosenCost = point === this.job.result.frontier.at(-1) ? Infinity : point.cost;
      this.render();
    });
    this.#draw();
  }

  #hear(job) {
    if (job.result) {
      const seconds = secondsOf(job.result);
      // A new attempt starts the clock again.
      if (seconds < this.#history.at(-1)?.seconds) this.#history = [];
      this.#history.push({ seconds, ...job.result.bounds.size });
    }
    if (this.job.finished_at) return; // The stream retells the past, for the chart alone.
    this.job = job;
    this.#heardAt = performance.now();
  }

  #seconds() {
    const { result, status, started_at, finished_at } = this.job;
    if (!result) return 0;
    if (status === "running") {
      // The service's clock may differ from this one, so the longer span is only a hint.
      const sinceHeard = secondsOf(result) + (performance.now() - this.#heardAt) / 1000;
      const sinceStart = (Date.now() - Date.parse(started_at)) / 1000;
      return sinceStart < this.job.options.time_limit ? Math.max(sinceHeard, sinceStart) : sinceHeard;
    }
    if (result.optimal || !finished_at) return secondsOf(result);
    return Math.max(secondsOf(result), (Date.parse(finished_at) - Date.parse(started_at)) / 1000);
  }

  /** Fetch one drawing at a time, and skip those that are overtaken meanwhile. */
  async #draw() {
    const { clique } = this;
    if (!clique || this.#isDrawing) return;
    // During a solve the service may be ahead of this page, with a better clique or another point
    // at that index. So a new index or status fetches the drawing again.
    const path = this.drawingPath;
    const wanted = JSON.stringify([clique.clique, clique.labels, clique.optimal, path, this.job.status]);
    if (wanted === this.#drawn) return;
    this.#isDrawing = true;
    try {
      showClique(clique, await requestSvg(path, { signal: this.#signal }));
    } catch (error) {
      if (this.job.finished_at && !this.#signal.aborted) showProblem("job-problem", error);
    }
    this.#drawn = wanted;
    this.#isDrawing = false;
    this.render();
  }

  async #countWorkers() {
    this.#workers = (await requestJson("readyz").catch(() => null))?.workers;
  }
}

const secondsOf = ({ timing }) => timing.prepare + timing.solve;
