// Pasting from a spreadsheet into a table. A `list` and a column are those of table-columns.js.
//
// The clipboard's HTML goes to the server as text, and never into the page.
// A `start` has the `index` of the row that is pasted into, and the `columns` from the cell with the focus onwards.

import { actions, button, el } from "../dom.js";
import { field } from "../fields.js";
import { ask, Refusal, t } from "../server.js";
import { allColumns, rowsOf, setRows, unitOf, valueBinding } from "./table-columns.js";
import { commit } from "./table-edits.js";
import { focusKey } from "./table-keys.js";

// Beyond this the HTML is mostly styles, and the plain text is used alone.
const MOST_HTML_CHARACTERS = 3e6;

/** Show a dialog over the page, and return the value that it is closed with. That of Escape is "". */
function showDialog(title, makeContent) {
  const dialog = el("dialog", { class: "paste-dialog", "aria-label": title });
  dialog.append(el("h2", {}, title), ...makeContent((value = "") => dialog.close(value)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/** Return the value of the choice that the user takes, or "" if the paste is cancelled. */
function askUser(words, choices) {
  return showDialog(t("paste-waiting"), (close) => [
    el("p", {}, words),
    actions(
      choices.map(({ value, label }) => button(label, () => close(value))),
      // Enter moves down a column, and one more must not answer the question unread.
      button(t("paste-cancel"), () => close(), { autofocus: true }),
    ),
  ]);
}

function showRefusal(words) {
  return showDialog(t("paste-refused"), (close) => [
    el("p", {}, words),
    actions(button(t("paste-close"), () => close())),
  ]);
}

/** Return a copy of a row with pasted values, which are given by the id of their column. */
function withValues(list, oldRow, values) {
  let row = oldRow;
  const binding = {
    key: "",
    get: () => row,
    set(newRow) {
      row = newRow;
    },
  };
  for (const column of allColumns(list)) {
    if (column.id in values) valueBinding(list, column, binding).set(values[column.id] ?? undefined);
  }
  return row;
}

/** Return the labels of what the rows hold and the paste has no column for. */
function labelsNotPasted(list, pastedRows) {
  const pastedIds = new Set(pastedRows.flatMap(Object.keys));
  const { fields } = list.shape.item;
  const labels = [];
  for (const name of new Set(rowsOf(list).flatMap(Object.keys))) {
    const columns = allColumns(list).filter((column) => column.name === name);
    const missingColumns = columns.filter(({ id }) => !pastedIds.has(id));
    if (missingColumns.length === columns.length) {
      labels.push(fields[name]?.label ?? name);
    } else {
      labels.push(...missingColumns.map(({ title }) => title));
    }
  }
  return labels;
}

/** Return the `rows` and `notes` of a paste with headings, or null if it is cancelled. */
async function pastedTable(list, pasted) {
  const lostLabels = labelsNotPasted(list, pasted.rows);
  const names = lostLabels.join(", ");
  const notes = [t("paste-replaced", { count: pasted.rows.length })];
  let keptRows = [];
  // With as many rows as before, the paste may be only some columns of the same table.
  if (lostLabels.length > 0 && pasted.rows.length === rowsOf(list).length) {
    const answer = await askUser(t("paste-keep-question", { names }), [
      { value: "keep", label: t("paste-keep") },
      { value: "remove", label: t("paste-remove") },
    ]);
    if (!answer) return null;
    if (answer === "keep") keptRows = rowsOf(list);
  }
  if (lostLabels.length > 0 && keptRows.length === 0) notes.push(t("paste-lost", { names }));
  const rows = pasted.rows.map((values, index) => withValues(list, keptRows[index] ?? {}, values));
  return { rows, notes };
}

/** Return the `rows` and `notes` of a paste without headings, which goes in from its start. */
function pastedCells(list, pasted, start) {
  const rows = rowsOf(list);
  const first = Math.min(start.index, rows.length);
  for (const [offset, values] of pasted.rows.entries()) {
    rows[first + offset] = withValues(list, rows[first + offset] ?? {}, values);
  }
  if (pasted.rows.length === 1) return { rows, notes: [] };

  const end = first + pasted.rows.length;
  const notes = [t("paste-check-units")];
  if (rows.length > end) notes.push(t("paste-rows-kept"));
  if (list.options.isStoreys) {
    notes.push(t("paste-check-order"));
    if (rows.slice(first, end).some((storey) => Number(storey.repeat) > 1)) {
      notes.push(t("paste-repeats-kept", { column: list.shape.item.fields.repeat.label }));
    }
  }
  return { rows, notes };
}

function storeyCount(storeys) {
  let count = 0;
  for (const storey of storeys) {
    count += Number.parseInt(storey.repeat, 10) || 1;
  }
  return count;
}

/** Return what the server reads in the clipboard once its questions are answered, or null if one is cancelled. */
async function readClipboard(list, clipboard, start) {
  const request = {
    ...clipboard,
    words: list.step.words,
    key: list.binding.key,
    units: Object.fromEntries(allColumns(list).map((column) => [column.id, unitOf(list, column)])),
    targets: start.columns.map(({ id }) => id),
    is_storeys: Boolean(list.options.isStoreys),
    answers: {},
  };
  // A heading keeps the unit that it was drawn with while other units are typed under it.
  for (const { id, unit } of start.columns) request.units[id] = unit;
  while (true) {
    const reply = await ask("tables/paste", request);
    if (reply.kind !== "question") return reply;
    const answer = await askUser(reply.words, reply.choices);
    if (!answer) return null;
    request.answers[reply.name] = answer;
  }
}

/** Make a paste as one edit, and tell the user what it did. */
async function applyPaste(list, clipboard, start) {
  const pasted = await readClipboard(list, clipboard, start);
  if (!pasted) return;
  const change = pasted.kind === "table" ? await pastedTable(list, pasted) : pastedCells(list, pasted, start);
  if (!change) return;
  const { rows, notes } = change;
  const limit = list.shape.most ?? Number.POSITIVE_INFINITY;
  if (rows.length > limit) throw new Refusal({ message: t("paste-too-long", { limit }) });

  setRows(list, rows);
  commit(list);
  if (list.options.isStoreys && notes.length > 0) {
    notes.push(t("paste-storey-count", { count: storeyCount(rows) }));
  }
  notes.push(...pasted.notes);
  if (notes.length > 0) list.step.tell(notes.join(" "));
}

async function paste(list, clipboard, start) {
  try {
    await applyPaste(list, clipboard, start);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await showRefusal(error.message);
  }
}

function clipboardOf(event) {
  const html = event.clipboardData.getData("text/html");
  return {
    text: event.clipboardData.getData("text/plain"),
    html: html.length <= MOST_HTML_CHARACTERS ? html : "",
  };
}

/** Take over a paste of a spreadsheet's cells, and leave one of plain words to the browser. */
export function onPaste(event, list, start) {
  const clipboard = clipboardOf(event);
  const hasSeveralCells = /[\t\r\n]/.test(clipboard.text.replace(/[\r\n]+$/, ""));
  if (!hasSeveralCells && !/<td[\s>]/i.test(clipboard.html)) return;
  event.preventDefault();
  paste(list, clipboard, start);
}

/** Offer a box to paste into, for a table that has no cell yet or whose cells are all lists of choices. */
export async function offerPasteBox(list, columns) {
  let clipboard = null;
  await showDialog(t("table-paste"), (close) => {
    function onpaste(event) {
      event.preventDefault();
      clipboard = clipboardOf(event);
      close();
    }

    return [
      field(t("table-paste-box"), el("textarea", { rows: 3, onpaste }), t("table-paste-here")),
      actions(button(t("paste-cancel"), () => close())),
    ];
  });
  if (!clipboard) return;
  await paste(list, clipboard, { index: 0, columns });
  focusKey(`${list.binding.key}:paste`);
}
