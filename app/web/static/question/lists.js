// A list of fees, weights or groups: typed, pasted or from a file. The service reads it.

import { postForm, Problem } from "../api.js";
import { breakable, button, html, latest, pause } from "../dom.js";
import { chooseFiles, onDrop, snapshot } from "../files.js";
import { showProblem } from "../messages.js";
import { count, labelText, money, number, visible, writeName } from "../words.js";
import { writeAmount } from "./amounts.js";

const TYPING_MS = 400;
const MOST_ROWS = 200;
const QUESTIONS = {
  decimal: "Which is the decimal mark?",
  column: "Which column is it?",
  sheet: "Which sheet is it?",
  header: "Is the first row a header?",
};

/** A list as it would be typed. If a name would not survive that, it is a JSON object. */
function textOf({ rows, amounts, groups }) {
  const isPlain = (name) => writeName(name) === String(name) && !/[=;#{"]/.test(name);
  if (!rows.length || !rows.every(({ name, value }) => isPlain(name) && isPlain(value)))
    return visible(JSON.stringify(amounts ?? groups));
  return rows.map(({ name, value }) => `${name} = ${amounts ? writeAmount(value) : value}`).join("\n");
}

/** The field in `box`, with a button for a file and a view of what was read. */
export class ListField {
  /** Called whenever the list has changed. */
  onChange = () => {};
  #kind;
  #field;
  #file = null;
  #choices = {};
  #work = new AbortController();
  #read = Promise.resolve(null);
  #draw;
  #source = html("div", { class: "row hint" });
  #problem = html("div", { class: "problem", role: "alert", tabindex: -1 });
  #view = html("div", { class: "list-view", tabindex: -1 });

  /** `kind` is fees, weights or groups. `draw` makes the elements that show the service's answer. */
  constructor(box, kind, draw) {
    [this.#kind, this.#field, this.#draw] = [kind, box.querySelector("textarea"), draw];
    box.append(this.#source, this.#problem, this.#view);
    this.#field.addEventListener("input", () => {
      this.#choices = {};
      this.#start(TYPING_MS);
    });
    onDrop(box, async (files) => this.takeFile((await files)[0]));
    this.#showSource();
  }

  get isGiven() {
    return Boolean(this.#file || this.#field.value.trim());
  }

  /** The service's reading of the list, or null if there is none. A faulty list throws. */
  async value() {
    const answer = await latest(() => this.#read);
    if (!(answer instanceof Error)) return answer;
    if (!answer.status || answer.status >= 500) this.#start(); // The service may be back by the next try.
    throw Object.assign(new Error("A list is not read yet. The note under it says why."), {
      place: this.#problem,
    });
  }

  takeFile(file) {
    this.#reset(file && snapshot(file), "", file?.name);
    this.#start();
  }

  /** Show a job's own list, which needs no reading. `answer` is as the service would give it. */
  write(answer) {
    this.#reset(null, answer ? textOf(answer) : "");
    this.#work.abort();
    this.#read = Promise.resolve(answer);
    this.#show(answer);
    this.onChange();
  }

  #reset(file, text, fileName) {
    [this.#file, this.#choices, this.#field.value] = [file, {}, text];
    this.#showSource(fileName);
  }

  #start(delay = 0) {
    this.#work.abort();
    const { signal } = (this.#work = new AbortController());
    this.#read = this.#ask(delay, signal)
      .catch((error) => error)
      .then((answer) => {
        if (!signal.aborted) this.#show(answer);
        return answer;
      });
    this.onChange();
  }

  async #ask(delay, signal) {
    await pause(delay);
    if (!this.isGiven) return null;
    const list = (await this.#file) ?? this.#field.value;
    return postForm("v1/lists", Object.entries({ kind: this.#kind, ...this.#choices, list }), signal);
  }

  #showSource(fileName) {
    const hadFocus = this.#source.contains(document.activeElement);
    const choose = () => chooseFiles(([file]) => this.takeFile(file), { multiple: false });
    const link = (text, action) => button(text, action, { class: "link" });
    this.#field.hidden = Boolean(fileName);
    this.#source.replaceChildren(
      ...(fileName ? [html("strong", {}, visible(fileName))] : []),
      link(fileName ? "Choose another" : `Choose a file of ${this.#kind}`, choose),
      ...(fileName ? [link("Remove", () => this.takeFile(null))] : []),
    );
    if (hadFocus) this.#source.querySelector("button").focus();
  }

  #show(answer) {
    const fault = answer instanceof Error ? answer : null;
    const option = fault instanceof Problem && fault.candidates?.length ? fault.options[0] : null;
    const hadFocus = this.#problem.contains(document.activeElement);
    // The options that such a message mentions are the list's own, and not those of the links.
    showProblem(this.#problem, fault && new Error(option in QUESTIONS ? QUESTIONS[option] : fault.message));
    this.#problem.classList.toggle("mild", Boolean(option));
    if (option)
      this.#problem.append(
        html("div", { class: "row" }, ...fault.candidates.map((each) => this.#offer(option, each))),
      );
    if (!option && fault?.message.includes("if it is a header")) {
      this.#problem.append(
        html("div", { class: "row" }, this.#offer("header", { name: true }, "The first row is a header")),
      );
    }
    const warnings = (answer?.warnings ?? []).map((warning) => html("p", { class: "problem mild" }, warning));
    this.#view.replaceChildren(...(answer && !fault ? this.#draw(answer) : []), ...warnings);
    if (hadFocus) (fault ? this.#problem : this.#view).focus();
  }

  #offer(option, { name, samples }, text = { true: "yes", false: "no" }[name] ?? name) {
    const choose = () => {
      this.#choices[option] = String(name);
      this.#start();
    };
    return button(visible(samples?.length ? `${text} (${samples.join(", ")})` : text), choose, {
      class: "advice",
    });
  }
}

/** Amounts by name, in the form of the service's answer for a list. */
export const listOfAmounts = (amounts) =>
  amounts ? { amounts, rows: Object.entries(amounts).map(([name, value]) => ({ name, value })) } : null;

/** Make the `draw` of a list of amounts: a table of what was read, and what holds for the rest. */
export const amountsTable =
  (noun, rest) =>
  ({ header, rows }) => {
    const values = rows.map((row) => row.value);
    const hasCents = noun === "fee" && !values.every(Number.isInteger);
    const written = (value) => (hasCents ? money(value, [0.5]) : number(value));
    const row = ({ name, value }) =>
      html(
        "tr",
        {},
        html("td", {}, ...breakable(labelText(name))),
        html("td", { class: "amount" }, written(value)),
      );
    const head =
      header &&
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          html("th", {}, visible(header[0])),
          html("th", { class: "amount" }, visible(header[1])),
        ),
      );
    const table = html("table", {}, head ?? null, html("tbody", {}, ...rows.slice(0, MOST_ROWS).map(row)));
    const part = rows.length > MOST_ROWS ? `, of which these are the first ${MOST_ROWS}` : "";
    return [
      html(
        "div",
        { class: "frame", tabindex: 0, role: "region", "aria-label": `The ${noun}s as read` },
        table,
      ),
      html("p", { class: "hint" }, `Read ${count(rows.length, noun)}${part}. ${rest}`),
    ];
  };
