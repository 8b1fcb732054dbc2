// The service's messages in the page's terms: an option goes by the caption of its field.

import { button, html } from "./dom.js";
import { count, visible } from "./words.js";

const MOST_FAULTS = 3;

/** The field that sets an option. While it is disabled, one with `data-also` stands in for it. */
export function fieldOf(option) {
  const find = (selector) => document.querySelector(`:is(#reading, #question) ${selector}`);
  const name = CSS.escape(option);
  return find(`[name="${name}"]:enabled`) ?? find(`[data-also="${name}"]`) ?? find(`[name="${name}"]`);
}

export function captionOf(field) {
  const texts = [...field.labels[0].childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
  return texts
    .map((node) => node.data)
    .join("")
    .trim();
}

const hasValue = (mention) => (mention.value ?? null) !== null;

/** An option that a message mentions, with any value for it. It is null if no field has it. */
function mentionText(mention) {
  const field = fieldOf(mention.option);
  if (!field) return null;
  if (!hasValue(mention) || field.type === "checkbox") return captionOf(field);
  const choice = [...(field.options ?? [])].find((entry) => entry.value === String(mention.value));
  return `${captionOf(field)}: ${visible(choice?.text ?? [mention.value].flat().join(", "))}`;
}

function quotedMention(mention) {
  const text = mentionText(mention);
  return text ? `“${text}”` : mention.text;
}

/** A text that came without parts, with captions for its options. Quoted names stay as they are. */
export const plainText = (text) =>
  text.replace(/'[^']*'|"[^"]*"|\b[a-z]+(?:_[a-z]+)+\b/g, (word) =>
    quotedMention({ text: word, option: word }),
  );

/** Mentions with values that only spaces or an "and" part are one piece of advice, in one list. */
function withAdviceJoined(parts) {
  const joined = [];
  for (const part of parts) {
    if (typeof part === "string" || !hasValue(part) || !fieldOf(part.option)) {
      joined.push(typeof part === "string" ? part : quotedMention(part));
    } else if (Array.isArray(joined.at(-2)) && /^,? (and |with )?$/.test(joined.at(-1))) {
      joined.pop();
      joined.at(-1).push(part);
    } else {
      joined.push([part]);
    }
  }
  return joined;
}

/**
 * A message's `parts` as text. With `follow`, advice on how to read a file becomes a button, which
 * calls it with the options that the advice sets.
 */
export function messageNodes(parts, follow = null) {
  return withAdviceJoined(parts).map((piece) => {
    if (typeof piece === "string") return piece;
    const text = piece.map(mentionText).join(", ");
    if (!follow || piece.some(({ option }) => fieldOf(option).form.id !== "reading")) return `“${text}”`;
    const options = Object.fromEntries(piece.map(({ option, value }) => [option, value]));
    return button(text, () => follow(options), { class: "advice" });
  });
}

/** A graph's warning in parts, where the service gave them. */
export const partsOfWarning = (graph, warning) =>
  graph.warning_parts?.[graph.warnings.indexOf(warning)] ?? [plainText(warning)];

/** Show an error in a box, or with null empty it. Faults that repeat one another are folded away. */
export function showProblem(box, error, follow = null) {
  if (!error) return box.replaceChildren();
  const item = (fault) => html("li", {}, ...messageNodes(fault.parts ?? [fault.detail], follow));
  const all = error.errors ?? [];
  const kinds = all.map((fault) => fault.detail.replace(/'[^']*'|\d+/g, ""));
  const faults = all.filter((fault) => !error.message.includes(fault.detail));
  const isFirstOfItsKind = (fault) => all[kinds.indexOf(kinds[all.indexOf(fault)])] === fault;
  const first = faults.filter(isFirstOfItsKind).slice(0, MOST_FAULTS);
  const rest = faults.filter((fault) => !first.includes(fault));
  box.replaceChildren(...messageNodes(error.parts ?? [error.message], follow));
  if (first.length) box.append(html("ul", {}, ...first.map(item)));
  if (rest.length) {
    box.append(
      html(
        "details",
        {},
        html("summary", {}, count(rest.length, "more fault")),
        html("ul", {}, ...rest.map(item)),
      ),
    );
  }
}

/** Mark the form's fields that an error points to as described by `box`, and return them. */
export function markFields(form, box, error) {
  const named = (error?.errors ?? []).map((fault) => fieldOf(fault.pointer?.split("/")[1] ?? ""));
  const fields = [...form.elements].filter((field) => field.name);
  for (const field of fields) {
    field.setAttribute("aria-invalid", named.includes(field));
    if (named.includes(field)) field.setAttribute("aria-errormessage", box.id);
    else field.removeAttribute("aria-errormessage");
  }
  return fields.filter((field) => named.includes(field));
}
