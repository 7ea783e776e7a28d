// The editable table of any list: storeys, layers, nodes. It leaves alone the keys that it does not show.
//
// A `list` and a column are those of table-columns.js. A column that is drawn also has the `unit` of its heading.

import { actions, button, el, fill } from "../dom.js";
import { edited, input, select } from "../fields.js";
import { t } from "../server.js";
import { optionsOf } from "./editions.js";
import { withDecimalMark } from "./numbers.js";
import {
  allColumns,
  cellBinding,
  isFilled,
  isReadByCode,
  nestedNames,
  rowBinding,
  rowsOf,
  shownColumns,
  unitOf,
  unitsOf,
  usualNames,
} from "./table-columns.js";
import { copyTable } from "./table-copying.js";
import {
  addRow,
  changeUnit,
  clearFields,
  moveRow,
  ROWS_ON_PAGE,
  removeRow,
  reverseRows,
  turnToRow,
} from "./table-edits.js";
import { focusKey, moveOf, rowShiftOf } from "./table-keys.js";
import { offerPasteBox, onPaste } from "./table-pasting.js";

export { isColumn, nestedNames } from "./table-columns.js";

const LEAST_CELL_CHARACTERS = { quantity: 6, whole: 3 };
const LEAST_TEXT_CHARACTERS = 9;
const MOST_CELL_CHARACTERS = 24;

/** Return a listener that ignores the second click of a double click, which lands on what has moved under it. */
function onFirstClick(action) {
  return (event) => {
    if (event.detail <= 1) action();
  };
}

function signButton(sign, label, action, attributes) {
  return button(sign, onFirstClick(action), {
    class: "icon",
    "aria-label": label,
    title: label,
    ...attributes,
  });
}

function cellKey(list, column, index) {
  return `${rowBinding(list, index).key}.${column.id}`;
}

function unitWords(unit) {
  return unit.replace(/2$/, "²").replace(/3$/, "³") || "–";
}

function unitList(list, column) {
  const units = [...new Set([...unitsOf(list, column), column.unit])];
  if (units.length === 1) return column.unit && el("span", { class: "unit" }, unitWords(column.unit));
  const options = units.map((unit) =>
    el("option", { value: unit, selected: unit === column.unit }, unitWords(unit)),
  );
  const attributes = {
    "aria-label": t("table-unit", { column: column.title }),
    "data-key": `${list.binding.key}:unit:${column.id}`,
    onchange: (event) => changeUnit(list, column, column.unit, event.target.value),
  };
  return el("select", attributes, options);
}

/** Return the button that empties a column and puts it away, if there is anything to do. */
function clearButton(list, { name, id }) {
  const hasValues = isFilled(list, name);
  if (!hasValues && usualNames(list).includes(name)) return null;

  function clear() {
    list.memory.addedNames = list.memory.addedNames.filter((added) => added !== name);
    if (hasValues) {
      clearFields(list, [name]);
    } else {
      list.step.redraw();
    }
    focusKey(`${list.binding.key}:add`);
  }

  const label = t("table-clear", { column: list.shape.item.fields[name].label });
  return signButton("×", label, clear, { "data-key": `${list.binding.key}:clear:${id}` });
}

function heading(list, column, nextColumn) {
  const isLastOfField = nextColumn?.name !== column.name;
  const tools = el(
    "div",
    { class: "column-tools" },
    column.shape.kind === "quantity" && unitList(list, column),
    isLastOfField && clearButton(list, column),
  );
  const { help } = list.shape.item.fields[column.name];
  return el("th", { scope: "col", title: help || null }, column.title, tools);
}

function detailsHeading(list) {
  const names = nestedNames(list.shape).filter((name) => isFilled(list, name));
  const labels = names.map((name) => list.shape.item.fields[name].label).join(", ");
  const label = t("table-clear", { column: labels });
  const attributes = { "data-key": `${list.binding.key}:clear-details` };
  const clear = names.length > 0 && signButton("×", label, () => clearFields(list, names), attributes);
  return el("th", { scope: "col" }, t("table-details"), el("div", { class: "column-tools" }, clear));
}

/** Widen a cell's box, so that a number, and above all its own unit, is not cut off. */
function widen(box, kind) {
  const least = LEAST_CELL_CHARACTERS[kind] ?? LEAST_TEXT_CHARACTERS;
  const characters = Math.max((box.value || box.placeholder).length, least);
  box.style.minWidth = `calc(${Math.min(characters, MOST_CELL_CHARACTERS)}ch + 0.8rem)`;
}

function tickBox(binding, shape, attributes) {
  const isTickedByDefault = shape.default === true;
  const isTicked = Boolean(binding.get() ?? isTickedByDefault);
  const box = el("input", { type: "checkbox", checked: isTicked, "data-key": binding.key, ...attributes });
  box.addEventListener("input", () => {
    binding.set(box.checked === isTickedByDefault ? undefined : box.checked);
    edited(box);
  });
  return box;
}

function cellControl(list, column, index) {
  const { shape } = column;
  const binding = cellBinding(list, column, rowBinding(list, index), column.unit);
  const attributes = { "aria-label": t("table-cell", { column: column.title, row: index + 1 }) };
  if (shape.kind === "switch") return tickBox(binding, shape, attributes);

  const fieldDefault = list.shape.item.fields[column.name].default;
  let placeholder = list.options.placeholder?.(column.name, index) ?? shape.default ?? fieldDefault;
  if (column.holdsSeveral) placeholder ??= "…; …";
  if (shape.kind === "choice") {
    const options = optionsOf(list.step, shape);
    const defaultWords = new Map(options).get(placeholder) ?? placeholder;
    return select(binding, [["", defaultWords ? `(${defaultWords})` : ""], ...options], attributes);
  }
  const box = input(binding, { ...attributes, placeholder, class: shape.kind });
  if (shape.kind === "quantity") box.value = box.value.split("; ").map(withDecimalMark).join("; ");
  if (column.holdsSeveral) box.title = t("table-several");
  box.addEventListener("input", () => widen(box, shape.kind));
  widen(box, shape.kind);
  return box;
}

/** Move a row up or down by `shift`, and put the focus on `keyOfRow(newIndex)`. */
function shiftRow(list, index, shift, keyOfRow) {
  const newIndex = index + shift;
  if (newIndex < 0 || newIndex >= rowsOf(list).length) return;
  moveRow(list, index, newIndex);
  focusKey(keyOfRow(newIndex));
}

function onCellKey(event, list, columns, { index, position }) {
  const shift = rowShiftOf(event);
  if (shift) {
    event.preventDefault();
    shiftRow(list, index, shift, (newIndex) => cellKey(list, columns[position], newIndex));
    return;
  }
  const move = moveOf(event);
  if (!move) return;
  event.preventDefault();
  const nextIndex = index + move.rows;
  const nextColumn = columns[position + move.columns];
  if (!nextColumn || nextIndex < 0 || nextIndex >= rowsOf(list).length) return;
  const oldPage = list.memory.page;
  turnToRow(list, nextIndex);
  if (list.memory.page !== oldPage) list.step.redraw();
  focusKey(cellKey(list, nextColumn, nextIndex));
}

function hasDetails(list) {
  return Boolean(list.options.renderDetails) && nestedNames(list.shape).length > 0;
}

/** Return whether a row's details are open. Until the user chooses, they are if one of them is required. */
function isOpen(list, index) {
  const { fields, short } = list.shape.item;
  const isRequired = nestedNames(list.shape).some((name) => fields[name].required || name === short);
  return list.memory.isOpen[index] ?? isRequired;
}

/** Return the button that opens a row's details. It names those that the row holds. */
function detailsButton(list, index) {
  const row = rowBinding(list, index);
  const heldNames = nestedNames(list.shape).filter((name) => name in row.get());
  const words = heldNames.map((name) => list.shape.item.fields[name].label).join(", ");

  function toggle() {
    list.memory.isOpen[index] = !isOpen(list, index);
    list.step.redraw();
  }

  const label = t("table-cell", { column: t("table-details"), row: index + 1 });
  return button(words, toggle, {
    class: words ? "opener holds" : "opener",
    title: words || label,
    "aria-label": words ? `${label}: ${words}` : label,
    "aria-expanded": String(isOpen(list, index)),
    "data-key": row.key,
  });
}

function rowTools(list, index, count) {
  const toolKey = (tool, rowIndex) => `${list.binding.key}:${tool}:${rowIndex + 1}`;

  function mover(sign, tool, shift, isDisabled) {
    const move = () => shiftRow(list, index, shift, (newIndex) => toolKey("remove", newIndex));
    const attributes = { "data-key": toolKey(tool, index), disabled: isDisabled, tabindex: -1 };
    return signButton(sign, t(`table-${tool}`, { row: index + 1 }), move, attributes);
  }

  function remove() {
    removeRow(list, index);
    focusKey(count > 1 ? toolKey("remove", Math.min(index, count - 2)) : `${list.binding.key}:add`);
  }

  return el(
    "td",
    { class: "row-tools" },
    count > 1 && [mover("↑", "up", -1, index === 0), mover("↓", "down", 1, index === count - 1)],
    signButton("×", t("table-remove", { row: index + 1 }), remove, { "data-key": toolKey("remove", index) }),
  );
}

function rowLabel(list, index) {
  return list.options.rowLabel?.(index) ?? index + 1;
}

/** Return the line of a row, and under it that of its details if they are open. */
function rowLines(list, columns, index, count) {
  const cells = columns.map((column, position) => {
    const listeners = {
      onkeydown: (event) => onCellKey(event, list, columns, { index, position }),
      onpaste: (event) => onPaste(event, list, { index, columns: columns.slice(position) }),
    };
    return el("td", listeners, cellControl(list, column, index));
  });
  const line = el(
    "tr",
    {},
    el("th", { scope: "row", "data-index": index }, rowLabel(list, index)),
    hasDetails(list) && el("td", {}, detailsButton(list, index)),
    cells,
    rowTools(list, index, count),
  );
  if (!hasDetails(list) || !isOpen(list, index)) return line;
  const details = list.options.renderDetails(rowBinding(list, index), nestedNames(list.shape));
  const detailsCell = el(
    "td",
    { colspan: line.children.length },
    el("div", { class: "row-details" }, details),
  );
  return [line, el("tr", {}, detailsCell)];
}

function pageIndices(list, count) {
  const lastPage = Math.ceil(count / ROWS_ON_PAGE) - 1;
  list.memory.page = Math.max(Math.min(list.memory.page, lastPage), 0);
  const first = list.memory.page * ROWS_ON_PAGE;
  return Array.from({ length: Math.min(ROWS_ON_PAGE, count - first) }, (_, offset) => first + offset);
}

/** Return the rows of one page, in a box that scrolls sideways and keeps its place when it is drawn again. */
function grid(list, columns, count) {
  const headings = el(
    "tr",
    {},
    el("th", { scope: "col" }, t(list.options.isStoreys ? "table-storey" : "table-row")),
    hasDetails(list) && detailsHeading(list),
    columns.map((column, position) => heading(list, column, columns[position + 1])),
    el("td", { class: "row-tools" }),
  );
  const lines = pageIndices(list, count).map((index) => rowLines(list, columns, index, count));
  const body = el("tbody", {}, lines);
  // A row's label may depend on what is typed in the rows above it.
  body.addEventListener("input", () => {
    for (const label of body.querySelectorAll(":scope > tr > th")) {
      fill(label, rowLabel(list, Number(label.dataset.index)));
    }
  });

  const content = el("table", { "aria-label": list.shape.label }, el("thead", {}, headings), body);
  const box = el("div", { class: "table-box" }, content);
  const { scrollLeft } = list.memory;
  box.addEventListener("scroll", () => {
    list.memory.scrollLeft = box.scrollLeft;
  });
  if (scrollLeft > 0) queueMicrotask(() => box.scrollTo(scrollLeft, 0));
  return box;
}

function pageList(list, count) {
  const options = [];
  for (let first = 0; first < count; first += ROWS_ON_PAGE) {
    const words = t("table-page", { first: first + 1, last: Math.min(first + ROWS_ON_PAGE, count), count });
    options.push(el("option", { selected: options.length === list.memory.page }, words));
  }

  function onchange(event) {
    list.memory.page = event.target.selectedIndex;
    list.step.redraw();
  }

  return el(
    "select",
    { "aria-label": t("table-pages"), "data-key": `${list.binding.key}:page`, onchange },
    options,
  );
}

function columnAdder(list, columns) {
  const names = new Set(allColumns(list).map(({ name }) => name));
  for (const { name } of columns) names.delete(name);
  const offeredNames = [...names].filter((name) => isReadByCode(list, name));
  if (offeredNames.length === 0) return null;

  function onchange(event) {
    list.memory.addedNames.push(event.target.value);
    list.step.redraw();
  }

  return el(
    "select",
    { "aria-label": t("table-add-column"), "data-key": `${list.binding.key}:add-column`, onchange },
    el("option", { value: "" }, t("table-add-column")),
    offeredNames.map((name) => el("option", { value: name }, list.shape.item.fields[name].label)),
  );
}

function tableTools(list, columns, count) {
  function tool(name, words, action, disabled = false) {
    const attributes = { class: "small", "data-key": `${list.binding.key}:${name}`, disabled };
    return button(words, onFirstClick(action), attributes);
  }

  function add() {
    addRow(list);
    if (columns.length > 0) focusKey(cellKey(list, columns[0], count));
  }

  const isFull = count >= (list.shape.most ?? Number.POSITIVE_INFINITY);
  return actions(
    count > ROWS_ON_PAGE && pageList(list, count),
    tool("add", t(list.options.isStoreys ? "table-add-storey" : "table-add-row"), add, isFull),
    count > 0 && columnAdder(list, columns),
    count > 1 && tool("reverse", t("table-reverse"), () => reverseRows(list)),
    columns.length > 0 && tool("paste", t("table-paste"), () => offerPasteBox(list, columns)),
    columns.length > 0 && count > 0 && tool("copy", t("table-copy"), () => copyTable(list, columns)),
  );
}

/**
 * Return the table that edits a `list` shape.
 *
 * `options` may have `columns`, the names of the fields that are always shown; `renderDetails(rowBinding, names)`,
 * which returns the fields that have no column; `rowLabel(index)`; `placeholder(name, index)`; and `isStoreys`.
 */
export function table(step, shape, binding, options = {}) {
  const memoryKey = `table:${binding.key}`;
  step.view[memoryKey] ??= { addedNames: [], units: {}, isOpen: [], page: 0, scrollLeft: 0 };
  const list = { step, shape, binding, options, memory: step.view[memoryKey] };
  const columns = shownColumns(list).map((column) => ({ ...column, unit: unitOf(list, column) }));
  const count = rowsOf(list).length;
  return el(
    "div",
    { class: "list-table", "data-table": binding.key },
    count > 0 && grid(list, columns, count),
    tableTools(list, columns, count),
  );
}
