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

/** Show an error's message and its further faults in a box, or with null empty the box. */
export function showProblem(id, error) {
  if (!error) return byId(id).replaceChildren();
  const faults = (error.errors ?? []).filter((fault) => !error.message.includes(fault.detail));
  const list = html("ul", {}, ...faults.map((fault) => html("li", {}, fault.detail)));
  byId(id).replaceChildren(error.message, faults.length ? list : "");
}
