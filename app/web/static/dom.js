// Building elements. A string is always a text node here, never markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, value);
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Rewriting the same text would drop the user's selection, and make a screen reader repeat it. */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const shownIn = new WeakMap();

/**
 * Fill `box` with what `build` returns, unless it was last filled for an equal `state`. Leaving it
 * alone keeps open menus and clicks under way. A focused control passes the focus to its successor,
 * which has the same `data-key`.
 */
export function refill(box, state, build) {
  const text = JSON.stringify(state);
  if (shownIn.get(box) === text) return;
  shownIn.set(box, text);
  const key = box.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  box.replaceChildren(...build().filter((child) => child !== null));
  if (key) box.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export function button(text, action, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action);
  return element;
}

/** A name that may break after each underscore, slash or point, where a browser sees one word. */
export const breakable = (text) =>
  text
    .split(/(?<=[_/.])(?=\D)/)
    .flatMap((piece) => [html("wbr"), piece])
    .slice(1);

/** Open the sections around an element. */
export function reveal(element) {
  for (let section = element.closest("details"); section; section = section.parentNode.closest("details")) {
    section.open = true;
  }
}

/** Bring an element into view, and give it the focus. */
export function goTo(element, block = "nearest") {
  reveal(element);
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block });
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The value of the promise that `current` returns, once no other has replaced it meanwhile. */
export async function latest(current) {
  const promise = current();
  const value = await promise;
  return promise === current() ? value : latest(current);
}
