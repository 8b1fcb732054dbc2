// The choice among a workbook's sheets, and of the part that the grid shows.

import { button, byId, html, refill, setText } from "../dom.js";
import { count, visible } from "../words.js";
import { changed, readOptions } from "./options.js";

/** Offer the workbook's sheets, and call `apply` with the reading options that read the ticked ones. */
export function showSheets(preview, apply) {
  const sheets = preview?.sheets ?? [];
  byId("sheets-choice").hidden = sheets.length < 2;
  const box = byId("sheets");
  const shown = sheets.filter((sheet) => !sheet.hidden).map((sheet) => sheet.name);
  const read = (names) =>
    apply(
      changed(
        readOptions(),
        names.length > 1 ? { sheets: names } : { sheet: names[0] ?? null, sheets: null },
      ),
    );
  refill(box, sheets, () => [
    ...sheets.map(({ name, hidden }) =>
      html(
        "label",
        {},
        html("input", { type: "checkbox", value: name }),
        visible(name),
        hidden ? html("span", { class: "hint" }, "hidden") : null,
      ),
    ),
    button("All, each as a carrier", () => read(shown), { class: "link" }),
  ]);
  const given = readOptions().sheets;
  const named = given?.includes("*") ? shown : given;
  const isUnclear = preview?.fault?.options?.includes("sheet");
  const chosen = named ?? (isUnclear ? [] : preview?.parts.map((part) => part.sheet)) ?? [];
  for (const input of box.querySelectorAll("input")) input.checked = chosen.includes(input.value);
  box.onchange = () => read([...box.querySelectorAll(":checked")].map((input) => input.value));
}

/** Offer the parts, of which the one at `index` is in view, and call `view` with the one picked. */
export function showParts(preview, index, view) {
  const parts = preview?.parts ?? [];
  byId("parts-choice").hidden = parts.length < 2;
  const box = byId("parts");
  const names = parts.map((part) => visible(part.name ?? ""));
  const more = (preview?.part_count ?? 0) - parts.length;
  refill(box, [names, more, preview?.fault_part], () => [
    ...names.map((name, at) =>
      html(
        "label",
        { class: at === preview.fault_part ? "faulty" : null },
        html("input", { type: "radio", name: "part", value: at, "data-key": `part ${at}` }),
        name,
      ),
    ),
    more > 0 ? html("span", { class: "hint" }, `and ${count(more, "other")}`) : null,
  ]);
  box.querySelectorAll("input").forEach((input, at) => (input.checked = at === index));
  box.onchange = (event) => view(Number(event.target.value));
  setText("part-name", `${names[index]}:`);
}
