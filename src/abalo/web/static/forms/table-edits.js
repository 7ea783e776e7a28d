// The changes that a table makes to its list. Each is one edit, for undo. A `list` is that of table-columns.js.

import { edited } from "../fields.js";
import { cellBinding, rowBinding, rowsOf, setRows } from "./table-columns.js";

export const ROWS_ON_PAGE = 50;

/** Report a change of the list, and draw the page again. */
export function commit(list) {
  // The page may have been drawn again while a paste was read, so the table is looked up.
  edited(document.querySelector(`[data-table="${CSS.escape(list.binding.key)}"]`));
  list.step.redraw();
}

/** Turn to the page that has a row. */
export function turnToRow(list, index) {
  list.memory.page = Math.floor(index / ROWS_ON_PAGE);
}

/** Keep the rows with these indices, in this order. The details that were open stay open. */
function arrange(list, indices) {
  const rows = rowsOf(list);
  const wasOpen = list.memory.isOpen;
  list.memory.isOpen = indices.map((index) => wasOpen[index]);
  const arrangedRows = indices.map((index) => rows[index]);
  setRows(list, arrangedRows);
  commit(list);
}

function indicesOf(list) {
  return [...rowsOf(list).keys()];
}

/** Add a row at the end. A new storey starts as a copy of the one below. */
export function addRow(list) {
  const rows = rowsOf(list);
  const row = list.options.isStoreys ? structuredClone(rows.at(-1) ?? {}) : {};
  delete row.name;
  delete row.repeat;
  turnToRow(list, rows.length);
  setRows(list, [...rows, row]);
  commit(list);
}

/** Remove one row. */
export function removeRow(list, index) {
  arrange(list, indicesOf(list).toSpliced(index, 1));
}

/** Move a row to another place. */
export function moveRow(list, index, newIndex) {
  turnToRow(list, newIndex);
  arrange(list, indicesOf(list).toSpliced(index, 1).toSpliced(newIndex, 0, index));
}

/** Put the rows in the opposite order. */
export function reverseRows(list) {
  arrange(list, indicesOf(list).reverse());
}

/** Remove these fields from every row. */
export function clearFields(list, names) {
  const rows = structuredClone(rowsOf(list));
  for (const row of rows) {
    for (const name of names) delete row[name];
  }
  setRows(list, rows);
  commit(list);
}

/** Give a column another unit. Its numbers stay as they were typed: they are not converted. */
export function changeUnit(list, column, oldUnit, newUnit) {
  list.memory.units[column.id] = newUnit;
  let hasChanged = false;
  for (const index of indicesOf(list)) {
    const row = rowBinding(list, index);
    const text = cellBinding(list, column, row, oldUnit).get();
    if (!text) continue;
    cellBinding(list, column, row, newUnit).set(text);
    hasChanged = true;
  }
  if (hasChanged) {
    commit(list);
  } else {
    list.step.redraw();
  }
}
