// A single typed amount, such as a budget. The service reads it, as it reads a list of fees.

import { postForm, Problem } from "../api.js";

const LOCAL_MARK = (0.5).toLocaleString(navigator.language).includes(",") ? "," : ".";

/** A number as text that can be read in one way only, which 1.125 can't. */
export const writeAmount = (value) => String(value).replace(/^[1-9]\d{0,2}\.\d{3}$/, "$&0");

async function parsed(text, options = {}) {
  const fields = { kind: "fees", header: "false", list: `amount\t${text}`, ...options };
  return (await postForm("v1/lists", Object.entries(fields))).amounts.amount;
}

/** `3.000` is three thousand where the browser's language writes it so. It is never taken for 3. */
function inDoubt(field, text) {
  if (!text.includes(LOCAL_MARK)) return parsed(text, { decimal: LOCAL_MARK === "," ? "comma" : "point" });
  const digits = text.replace(/[^\d.,]/g, "");
  throw Problem.at(
    field.name,
    `“${text}” can be read in two ways. Write ${digits.replace(/\D/g, "")}, or ${digits}0.`,
  );
}

/** The amount in a field, which then shows it as it was read. */
export async function readAmount(field) {
  const text = field.value.trim();
  if (writeAmount(Number(text)) === text && Number.isFinite(Number(text)) && !/\.\d{3}$/.test(text))
    return Number(text);
  const amount = await parsed(text).catch((error) => {
    if (error.options?.includes("decimal")) return inDoubt(field, text);
    throw [400, 422].includes(error.status)
      ? Problem.at(field.name, `“${text}” is no amount. Write a number such as 2500.`)
      : error;
  });
  if (field.value.trim() === text) field.value = writeAmount(amount);
  return amount;
}
