// Copying a table for a spreadsheet, with the headings that a paste knows. A `list` is that of table-columns.js.

import { app, t } from "../server.js";
import { asText } from "../values.js";
import { optionsOf } from "./editions.js";
import { cellBinding, rowsOf } from "./table-columns.js";

// A decimal that cannot be a grouping of thousands, as 1.234 can.
const PLAIN_DECIMAL = /^(?!-?[1-9]\d{0,2}[.,]\d{3}$)-?\d+[.,]\d+(e[+-]?\d+)?$/i;

function headingText({ title, shape, unit }) {
  if (unit) return `${title} (${unit})`;
  const hasOtherUnits = shape.kind === "quantity" && shape.units.some(Boolean);
  return hasOtherUnits ? `${title} (–)` : title;
}

function cellText(list, column, row) {
  const value = cellBinding(list, column, { key: "", get: () => row }, column.unit).get();
  if (typeof value === "boolean") return t(value ? "table-yes" : "table-no");
  const text = asText(value).replace(/\s+/g, " ");
  if (column.shape.kind === "choice") {
    return new Map(optionsOf(list.step, column.shape)).get(text) ?? text;
  }
  if (column.shape.kind === "quantity" && PLAIN_DECIMAL.test(text)) {
    return text.replace(/[.,]/, app.lang === "pt" ? "," : ".");
  }
  return text;
}

/** Put all the rows on the clipboard, each with its number, under the headings of these columns. */
export async function copyTable(list, columns) {
  const lines = [[t("table-row"), ...columns.map(headingText)]];
  for (const [index, row] of rowsOf(list).entries()) {
    lines.push([index + 1, ...columns.map((column) => cellText(list, column, row))]);
  }
  try {
    await navigator.clipboard.writeText(lines.map((cells) => `${cells.join("\t")}\n`).join(""));
  } catch {
    list.step.tell(t("table-copy-failed"));
    return;
  }
  list.step.tell(t("table-copied"));
}
