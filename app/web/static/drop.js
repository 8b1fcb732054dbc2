// The ways to give a file: the button, and a drop anywhere on the page.

import { byId } from "./dom.js";

const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
const highlight = (on) => document.body.classList.toggle("dragging", on);

export function onFile(take) {
  const input = byId("file");
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files.length) take(input.files[0]);
    input.value = ""; // The same file, once corrected, must count as a change.
  });
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => highlight(carriesFiles(event) && !!event.relatedTarget));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(false);
    if (event.dataTransfer.files.length) take(event.dataTransfer.files[0]);
  });
}
