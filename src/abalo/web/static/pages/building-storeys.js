// The table of a building's storeys, whose empty cells show what the take-offs and the grid hold.

import { el, fill, hint } from "../dom.js";
import { bind, render, shapeAt } from "../forms/form.js";
import { group } from "../forms/groups.js";
import { sectionFields } from "../forms/sections.js";
import { table } from "../forms/table.js";
import { number, t } from "../server.js";
import { asList, isTable } from "../values.js";
import { GIVEN_BY_FRAME } from "./building-kinds.js";

// The column to which each kind of a take-off's loads is added. That of live loads is always shown.
const COLUMN_BY_LOAD = {
  storage: "storage_load",
  goods: "storage_load",
  parking: "storage_load",
  liquid: "liquid_load",
};

function wayOfStoreys(step, kind) {
  return shapeAt(step, "storeys").ways.find((way) => way.kind === kind);
}

/** Return the numbers of the storeys that a row stands for, such as "2–5". */
function storeyNumbers(rows, index) {
  const counts = rows.slice(0, index + 1).map((row) => Number(row.repeat ?? 1));
  if (!counts.every((count) => Number.isInteger(count) && count > 0)) return "?";
  const last = counts.reduce((sum, count) => sum + count);
  const first = last - counts.at(-1) + 1;
  return first === last ? String(first) : `${first}–${last}`;
}

function usualColumns(rows, isOnGrid) {
  const columns = ["repeat", "height", "weight", "live_load", isOnGrid ? "extent" : "stiffness"];
  for (const load of rows.flatMap((row) => asList(row.loads))) {
    if (Object.hasOwn(COLUMN_BY_LOAD, load.kind)) columns.push(COLUMN_BY_LOAD[load.kind]);
  }
  return columns;
}

/** Return the table of typed storeys. It offers no key that its kind of structure refuses, but shows any that is set. */
export function storeyTable(step, isOnGrid) {
  const binding = bind(step, "storeys");
  const rows = () => asList(binding.get());
  const { label } = shapeAt(step, "storeys");
  const list = { ...wayOfStoreys(step, "list"), label, help: "" };
  if (!rows().every(isTable)) return render(step, list, binding);

  const fields = { ...list.item.fields };
  for (const name of isOnGrid ? GIVEN_BY_FRAME : ["extent"]) {
    if (!rows().some((row) => name in row)) delete fields[name];
  }
  const item = { ...list.item, fields };

  function renderDetails(row, names) {
    const skip = Object.keys(fields).filter((name) => !names.includes(name));
    return sectionFields(step, item, row, { skip });
  }

  const storeys = table(step, { ...list, item }, binding, {
    isStoreys: true,
    columns: usualColumns(rows(), isOnGrid),
    rowLabel: (index) => storeyNumbers(rows(), index),
    renderDetails,
  });
  const sums = el("div", { class: "told added-loads", role: "status" });
  const advice = hint(t(isOnGrid ? "building-grid-storeys-help" : "building-storeys-help"));
  return group(list, "storeys", null, storeys, sums, advice);
}

/** Return the fields that name a table of storeys in a file. */
export function storeyFile(step) {
  const shape = { ...wayOfStoreys(step, "section"), short: "table", required: true };
  return render(step, { ...shape, label: shapeAt(step, "storeys").label }, bind(step, "storeys"));
}

function rangeWords(range) {
  const decimals = range[0] < 100 ? 1 : 0;
  const ends = new Set(range.map((value) => number(value, decimals)));
  return [...ends].join("–");
}

/** Return the unit that heads the column of a cell. */
function headingUnit(node, cellKey) {
  const column = cellKey.slice(cellKey.indexOf(".") + 1);
  return node.querySelector(`[data-key="storeys:unit:${column}"]`)?.value;
}

/** Show in the cells under `node` what is `held`, by each cell's key, and nothing else. */
export function showHeld(node, held) {
  for (const cell of node.querySelectorAll("input.held")) {
    cell.classList.remove("held");
    cell.placeholder = "";
  }
  const sums = [];
  for (const [key, range] of Object.entries(held)) {
    const cell = node.querySelector(`input[data-key="${key}"]`);
    if (!cell) continue;
    const unit = key.includes(".stiffness.") ? "kN/m" : "kN";
    const words = `${rangeWords(range)} ${unit}`;
    cell.classList.add("held");
    cell.placeholder = unit === headingUnit(node, key) ? rangeWords(range) : words;
    // The width stays when the words go, so that the table does not shake at each keystroke.
    cell.style.setProperty("--held-characters", cell.placeholder.length);
    if (cell.value && key.endsWith("_load")) {
      sums.push(el("p", {}, t("building-load-added", { cell: cell.ariaLabel, held: words })));
    }
  }
  const notice = node.querySelector(".added-loads");
  if (notice) fill(notice, sums);
}
