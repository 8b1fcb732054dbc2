// The job that is open: follows its events, and keeps each part of the page up to date.

import { follow, jobPath, requestJson, requestSvg } from "../api.js";
import { byId, pause } from "../dom.js";
import { goalsOf } from "../jobs.js";
import { showProblem } from "../messages.js";
import { showAlternatives } from "./alternatives.js";
import { showFrontier, showProgress } from "./charts.js";
import { hideClique, showClique, showDrawing, showNoDrawing } from "./clique.js";
import { showPlan } from "./plan.js";
import { showSummary } from "./summary.js";

const TICK_MS = 200;
const RETRY_MS = 1000;

export class JobView {
  #history = [];
  #updatedAt = performance.now();
  #chosenCost = Infinity;
  #chosenAlternative = -1;
  #workers = null;
  #drawn = null;
  #isDrawing = false;
  #signal;

  /** Shows `job` until `signal` aborts. */
  constructor(job, signal) {
    this.job = job;
    this.#signal = signal;
    hideClique();
    byId("solver").open = false;
    this.render();
  }

  async untilEnded() {
    const timer = setInterval(() => this.render(), TICK_MS);
    if (this.job.status === "queued") this.#countWorkers();
    try {
      await follow(this.job.id, {
        signal: this.#signal,
        onJob: (job) => this.#update(job),
        onOutage: (error) => showProblem(byId("job-problem"), error),
      });
    } finally {
      clearInterval(timer);
    }
    this.render();
  }

  /** The clique in view: the chosen alternative or point of the frontier, or else the best. */
  get clique() {
    const { result } = this.job;
    const point =
      this.#chosenCost < Infinity ? result?.frontier?.findLast(({ cost }) => cost <= this.#chosenCost) : null;
    return result?.alternatives?.[this.#chosenAlternative] ?? point ?? result;
  }

  /** The name to save under and the address, for the clique in view as a file with this suffix. */
  fileOf(suffix) {
    const { id, result } = this.job;
    if (suffix === "json") return [`${id}.json`, jobPath(id)];
    const [point, alternative] = [result.frontier, result.alternatives].map(
      (cliques) => cliques?.indexOf(this.clique) ?? -1,
    );
    const path = `${jobPath(id)}/clique.${suffix}`;
    if (point >= 0) return [`${id}-point-${point + 1}.${suffix}`, `${path}?point=${point}`];
    if (alternative >= 0)
      return [`${id}-no-${alternative + 2}.${suffix}`, `${path}?alternative=${alternative}`];
    return [`${id}.${suffix}`, path];
  }

  render() {
    if (this.#signal.aborted) return;
    const [{ result }, { job, clique }, seconds] = [this.job, this, this.#seconds()];
    showSummary(job, clique, seconds, this.#workers);
    showProgress(this.#history, goalsOf(job), seconds);
    const last = result?.frontier?.at(-1);
    showFrontier(job, result?.frontier?.includes(clique) ? clique : last, (point) =>
      this.#choose(point === this.job.result.frontier.at(-1) ? Infinity : point.cost, -1),
    );
    showAlternatives(job, clique, (index) => this.#choose(Infinity, index));
    showPlan(job, clique);
    if (clique?.size) showClique(clique);
    this.#draw();
  }

  #choose(cost, alternative) {
    [this.#chosenCost, this.#chosenAlternative] = [cost, alternative];
    this.render();
  }

  #update(job) {
    if (job.result) {
      const seconds = secondsOf(job.result);
      // A new attempt starts the clock again.
      if (seconds < this.#history.at(-1)?.seconds) this.#history = [];
      this.#history.push({ seconds, bounds: job.result.bounds });
    }
    if (this.job.finished_at) return; // An ended job's events are replayed only to fill the chart.
    this.job = job;
    this.#updatedAt = performance.now();
  }

  /** How long the current attempt has been solving. */
  #seconds() {
    const { result, status, started_at, finished_at } = this.job;
    if (!result) return 0;
    if (status === "running") {
      // The service's clock may differ from ours, so `sinceStart` counts only if it is plausible.
      const sinceUpdate = secondsOf(result) + (performance.now() - this.#updatedAt) / 1000;
      const sinceStart = (Date.now() - Date.parse(started_at)) / 1000;
      return sinceStart < this.job.options.time_limit ? Math.max(sinceUpdate, sinceStart) : sinceUpdate;
    }
    if (result.optimal || !finished_at) return secondsOf(result);
    return Math.max(secondsOf(result), (Date.parse(finished_at) - Date.parse(started_at)) / 1000);
  }

  /** Fetch one drawing at a time, and skip those that are out of date by then. */
  async #draw() {
    const { clique } = this;
    if (!clique?.size || this.#isDrawing) return;
    // During a solve the service may be ahead of this page, with a better clique or another point
    // at that index. So a new index or status fetches the drawing again.
    const [, path] = this.fileOf("svg");
    const wanted = JSON.stringify([
      clique.clique,
      clique.labels,
      clique.link_total,
      clique.optimal,
      path,
      this.job.status,
    ]);
    if (wanted === this.#drawn) return;
    this.#isDrawing = true;
    this.#drawn = wanted;
    try {
      showDrawing(clique, await requestSvg(path, { signal: this.#signal }));
    } catch (error) {
      if (this.#signal.aborted) return;
      showNoDrawing(error);
      // An outage passes, and a refusal does not.
      if (!(error.status >= 400 && error.status < 500)) {
        this.#drawn = null;
        await pause(RETRY_MS);
      }
    }
    this.#isDrawing = false;
    this.render();
  }

  async #countWorkers() {
    this.#workers = (await requestJson("readyz").catch(() => null))?.workers;
  }
}

const secondsOf = ({ timing }) => timing.prepare + timing.solve;
