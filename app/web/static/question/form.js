// The question form: reads a job's options from it, and fills it from a job.

import { Problem } from "../api.js";
import { byId, goTo, reveal, setText } from "../dom.js";
import { askedOptions, NO_BUDGET } from "../jobs.js";
import { markFields, showProblem } from "../messages.js";
import { hasLinkPrices } from "../reading/graph.js";
import { linesOf, readName, writeName } from "../words.js";
import { readAmount, writeAmount } from "./amounts.js";
import { Completion } from "./completion.js";
import { amountsTable, ListField, listOfAmounts } from "./lists.js";
import { readQuotas, writeQuotas } from "./quotas.js";

const form = byId("question");
const box = byId("question-problem");
const { goal, budget, minimize, target_size: targetSize } = form.elements;
/** The fields that hold their option as it is. The goal and the lists do not. */
const fields = [...form.elements].filter(
  (field) => field.name && field.name !== "goal" && !field.closest(".list"),
);
const weights = new ListField(
  byId("weights"),
  "weights",
  amountsTable("value", "Any other site is worth 1."),
);
export const fees = new ListField(byId("fees"), "fees", amountsTable("fee", "Any other label costs 1."));

const GOAL_HINTS = {
  size: "The largest group in which every two sites are linked, within the limits below.",
  weight: "The linked group whose sites are worth the most, such as by their users.",
  bill: "The cheapest way to link every two of a number of sites.",
};

const hasMoney = () => fees.isGiven || hasLinkPrices();

export const isAboutTheBill = () => goal.value === "bill" || Boolean(form.elements.max_bill.value.trim());

function offer(field, isOffered) {
  field.disabled = !isOffered;
  field.closest("label").hidden = !isOffered;
}

/** Show the fields that mean something for the goal and the prices. A hidden one asks nothing. */
export function showFields() {
  setText("goal-hint", GOAL_HINTS[goal.value]);
  byId("weights").hidden = goal.value !== "weight";
  targetSize.placeholder = goal.value === "bill" ? "such as 6" : "no limit";
  offer(budget, fees.isGiven);
  offer(minimize, goal.value !== "bill" && hasMoney());
}

function valueOf(field) {
  if (field.type === "checkbox") return field.checked || null;
  if (field.disabled || !field.value.trim()) return null;
  if (field.type === "number") return field.valueAsNumber;
  if ("amount" in field.dataset) return readAmount(field);
  return field.type === "textarea" ? linesOf(field.value).map(readName) : field.value;
}

/** The options that follow from the goal. If it lacks something, this says what. */
async function goalOptions() {
  if (goal.value === "weight") {
    if (!weights.isGiven)
      throw Problem.at("node_weights", "Give the value of each site, to find the most valuable group.");
    return { node_weights: (await weights.value()).amounts };
  }
  if (goal.value === "size") return {};
  if (!hasMoney()) {
    throw Problem.at(
      "label_costs",
      "There is nothing to pay yet. Mark the column with the price in the table above, or give fees.",
    );
  }
  if (!targetSize.value) throw Problem.at("target_size", "Say how many sites to link for the lowest bill.");
  return { minimize: "bill" };
}

/** The options that the form asks for. */
export async function readQuestion() {
  const options = {};
  for (const field of fields) options[field.name] = await valueOf(field);
  Object.assign(options, await goalOptions(), {
    label_costs: (await fees.value())?.amounts,
    quotas: await readQuotas(),
  });
  // Without fees each label costs 1, and the budget is the plainest way to limit their number.
  if (!options.label_costs) [options.budget, options.max_labels] = [options.max_labels, null];
  options.budget ??= NO_BUDGET;
  return Object.fromEntries(Object.entries(options).filter(([, value]) => (value ?? null) !== null));
}

function textOf(field, value) {
  if (Array.isArray(value)) return value.map(writeName).join("\n");
  return "amount" in field.dataset ? writeAmount(value) : String(value);
}

export function writeQuestion(options) {
  const asked = askedOptions(options);
  form.reset();
  if (!asked.label_costs && "budget" in asked) {
    asked.max_labels = Math.min(asked.budget, asked.max_labels ?? Infinity);
    delete asked.budget;
  }
  for (const field of fields.filter((each) => each.name in asked)) {
    if (field.type === "checkbox") field.checked = asked[field.name];
    else field.value = textOf(field, asked[field.name]);
    reveal(field);
  }
  if (asked.node_weights) goal.value = "weight";
  else if (asked.minimize === "bill" && asked.target_size) goal.value = "bill";
  if (asked.label_costs || hasLinkPrices()) minimize.value = asked.minimize ?? "cost";
  weights.write(listOfAmounts(asked.node_weights));
  fees.write(listOfAmounts(asked.label_costs));
  writeQuotas(asked.quotas);
  if (asked.quotas) reveal(byId("groups"));
  showRefusal(null);
}

/** A name is its job's own, and no later job's. */
export function clearName() {
  form.elements.name.value = "";
}

/**
 * Show why a job was refused, under the field that the error points to, and go there; null clears
 * it. An error may instead have a `place`, which is the element that the user must see to.
 */
export function showRefusal(error) {
  const [field] = markFields(form, box, error);
  if (field)
    (field.closest(".pair, .list") ?? field.closest(".completing") ?? field.closest("label")).after(box);
  else byId("solve").before(box);
  showProblem(box, error);
  if (!error) return;
  goTo(box);
  const place = error.place ?? field;
  if (place && !place.hidden) goTo(place, error.place ? "center" : "nearest");
}

fees.onChange = showFields;
form.addEventListener("change", showFields);
// An error stays in sight when its section is closed.
form.addEventListener(
  "toggle",
  ({ target }) => !target.open && target.contains(box) && target.after(box),
  true,
);
// The browser can't point at a wrong field inside a closed section.
form.addEventListener("invalid", (event) => reveal(event.target), true);
for (const field of form.querySelectorAll("[data-names]")) new Completion(field);
showFields();
