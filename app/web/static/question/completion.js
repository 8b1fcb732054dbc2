// Completes the names of nodes and labels as they are typed, from the stored graph.

import { requestJson } from "../api.js";
import { html, pause } from "../dom.js";
import { currentReading, storedId } from "../reading/graph.js";
import { labelText, linesOf, nodeText, writeName } from "../words.js";

const MOST_SHOWN = 6;
const PAUSE_MS = 100;

/** Offers names for the line that the caret is in. The field's `data-names` is nodes or labels. */
export class Completion {
  #field;
  #list;
  #names = [];
  #active = 0;
  #asking = new AbortController();

  constructor(field) {
    const id = `${field.name}-offers`;
    this.#field = field;
    this.#list = html("ul", {
      id,
      class: "offers",
      role: "listbox",
      "aria-label": "Suggestions",
      hidden: "",
    });
    field.closest("label").after(this.#list);
    field.setAttribute("aria-autocomplete", "list");
    field.setAttribute("aria-controls", id);
    field.spellcheck = false;
    field.addEventListener("input", () => this.#offer());
    field.addEventListener("keydown", (event) => this.#press(event));
    field.addEventListener("blur", () => this.#close());
    field.addEventListener("click", () => this.#close());
    // On a click, the field would lose the focus first, and close the list.
    this.#list.addEventListener("mousedown", (event) => {
      event.preventDefault();
      const index = [...this.#list.children].indexOf(event.target.closest("li"));
      if (index >= 0) this.#accept(index);
    });
  }

  /** Where the caret's line starts and ends. */
  #line() {
    const { value, selectionStart } = this.#field;
    const end = value.indexOf("\n", selectionStart);
    return [value.slice(0, selectionStart).lastIndexOf("\n") + 1, end < 0 ? value.length : end];
  }

  async #offer() {
    this.#close();
    const { signal } = this.#asking;
    const typed = this.#field.value.slice(...this.#line()).trim();
    if (!typed || /[=\t]/.test(typed)) return;
    await pause(PAUSE_MS);
    if (signal.aborted) return;
    const kind = this.#field.dataset.names;
    const given = new Set(linesOf(this.#field.value).map((line) => line.replace(/\s*=[^=]*$/, "")));
    const query = new URLSearchParams({ q: typed, limit: Math.min(MOST_SHOWN + given.size, 1000) });
    let page;
    try {
      page = await requestJson(`v1/graphs/${await storedId(await currentReading())}/${kind}?${query}`, {
        signal,
      });
    } catch {
      return; // There is no graph yet, or the user typed on. Solve reports any real fault.
    }
    // A name that is whole needs no offer, and Enter should then start a new line.
    if (signal.aborted || page[kind].some((name) => writeName(name) === typed)) return;
    const offers = page[kind]
      .map((name, at) => ({
        name,
        text: kind === "nodes" ? nodeText(name, page.names?.[at]) : labelText(name),
      }))
      .filter(({ name }) => !given.has(writeName(name)))
      .slice(0, MOST_SHOWN);
    this.#names = offers.map(({ name }) => name);
    this.#list.replaceChildren(
      ...offers.map(({ text }, at) => html("li", { id: `${this.#list.id}-${at}`, role: "option" }, text)),
    );
    this.#list.hidden = !offers.length;
    if (offers.length) this.#highlight(0);
  }

  #highlight(index) {
    const items = [...this.#list.children];
    this.#active = (index + items.length) % items.length;
    items.forEach((item, at) => item.setAttribute("aria-selected", at === this.#active));
    this.#field.setAttribute("aria-activedescendant", items[this.#active].id);
  }

  #press(event) {
    if (this.#list.hidden || event.isComposing) return;
    if (event.key === "ArrowDown") this.#highlight(this.#active + 1);
    else if (event.key === "ArrowUp") this.#highlight(this.#active - 1);
    else if (event.key === "Enter") this.#accept(this.#active);
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  /** Put a name in place of the line, and be ready for its amount or for the next name. */
  #accept(index) {
    const [start, end] = this.#line();
    const lineEnd = end === this.#field.value.length ? "\n" : "";
    const ending = this.#field.closest(".list") ? " = " : lineEnd;
    this.#field.setRangeText(writeName(this.#names[index]) + ending, start, end, "end");
    this.#field.dispatchEvent(new Event("input"));
    this.#close();
  }

  #close() {
    this.#asking.abort();
    this.#asking = new AbortController();
    this.#list.hidden = true;
    this.#field.removeAttribute("aria-activedescendant");
  }
}
