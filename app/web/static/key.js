// The API key: asked for when the service wants one, and kept for this tab alone.

import { byId } from "./dom.js";
import { showProblem } from "./messages.js";

const ITEM = "mlclique-key";
const dialog = byId("key-dialog");
let key = null;
let asking = null;

function keep(value) {
  key = value;
  byId("forget-key").hidden = !key;
  try {
    if (key) sessionStorage.setItem(ITEM, key);
    else sessionStorage.removeItem(ITEM);
  } catch {
    // The browser blocks storage: the key lasts until the next reload.
  }
}

function kept() {
  try {
    return sessionStorage.getItem(ITEM);
  } catch {
    return null;
  }
}

export const currentKey = () => key;

/** Whether the service wants a key, and the user has put that off. */
export const isLocked = () => dialog.open || !byId("enter-key").hidden;

/** Ask for a key; resolves to whether one was given. Requests that fail together share one dialog. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    byId("key-refused").hidden = !key;
    keep(null);
    dialog.addEventListener("close", resolve, { once: true });
    dialog.showModal();
  }).then(() => {
    asking = null;
    byId("key").value = "";
    byId("enter-key").hidden = Boolean(key);
    return Boolean(key);
  });
  return asking;
}

byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  keep(byId("key").value.trim());
  showProblem(byId("job-problem"), null); // It may still say that a key is needed.
  dialog.close();
});
byId("key-later").addEventListener("click", () => dialog.close());
byId("forget-key").addEventListener("click", () => {
  keep(null);
  location.reload();
});
// The browser may keep an earlier copy of this page for its Back button, with the key in its memory.
addEventListener("pageshow", (event) => {
  if (!event.persisted || key === kept()) return;
  keep(kept());
  location.reload();
});
keep(kept());
