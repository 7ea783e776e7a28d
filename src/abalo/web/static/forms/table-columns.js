// The columns of a table, and the bindings of its rows and cells.
//
// A `list` is `{ step, shape, binding, options, memory }`: what `table` was given, and this tab's memory of it.
// A column has the `name` of a row's field, the `shape` of its cells, a `title`, and an `id` that ends its cells' keys.
// A field with a value for each direction has a column for each `axis`, and a tuple has one for each `position`.
// In a column that `holdsSeveral` values, a cell has them with semicolons between.

import { along, asList, asText, inUnit, isSameUnit, isTable, splitQuantity, withUnit } from "../values.js";
import { isRead } from "./editions.js";

const CELL_KINDS = ["text", "place", "point", "whole", "switch", "quantity", "choice"];
const TYPED_KINDS = ["text", "whole", "quantity"];

function fitsCell(shape) {
  return CELL_KINDS.includes(shape.kind);
}

/** Return whether a row's field has columns. Any other opens under the row. */
export function isColumn(shape) {
  if (shape.kind === "per-direction") return fitsCell(shape.item);
  if (shape.kind === "several") return TYPED_KINDS.includes(shape.item.kind);
  if (shape.kind === "tuple") return shape.items.every(fitsCell);
  return fitsCell(shape);
}

/** Return the names of the fields that open under a row of the list with this shape. */
export function nestedNames(shape) {
  const { fields } = shape.item;
  return Object.keys(fields).filter((name) => !isColumn(fields[name]));
}

function columnsOfField(name, field) {
  if (field.kind === "per-direction") {
    return ["x", "y"].map((axis) => ({
      name,
      axis,
      id: `${name}.${axis}`,
      title: `${field.label} ${axis}`,
      shape: field.item,
    }));
  }
  if (field.kind === "tuple") {
    return field.items.map((shape, position) => ({
      name,
      position,
      id: `${name}[${position + 1}]`,
      title: `${field.label} ${shape.label}`,
      shape,
    }));
  }
  const holdsSeveral = field.kind === "several";
  return [{ name, id: name, title: field.label, shape: holdsSeveral ? field.item : field, holdsSeveral }];
}

/** Return every column that the list can have. */
export function allColumns(list) {
  const fields = Object.entries(list.shape.item.fields).filter(([, field]) => isColumn(field));
  return fields.flatMap(([name, field]) => columnsOfField(name, field));
}

/** Return whether the chosen code reads a field of the rows. */
export function isReadByCode(list, name) {
  return isRead(list.step, list.shape.item.fields[name]);
}

/** Return a row as a table. A bare text stands for the row's `short` field. */
function asRow(list, entry) {
  if (isTable(entry)) return entry;
  const { short } = list.shape.item;
  return short ? { [short]: entry } : {};
}

/** Return the list's rows, each as a table. */
export function rowsOf(list) {
  return asList(list.binding.get()).map((entry) => asRow(list, entry));
}

/** Replace the list's rows. */
export function setRows(list, rows) {
  list.binding.set(rows.length > 0 ? rows : undefined);
}

/** Return whether some row has a value in a field. */
export function isFilled(list, name) {
  return rowsOf(list).some((row) => name in row);
}

/** Return the names of the fields whose columns are shown even while they are empty. */
export function usualNames(list) {
  if (list.options.columns) return list.options.columns;
  const { fields } = list.shape.item;
  const names = Object.keys(fields).filter((name) => fields[name].required || !fields[name].advanced);
  return names.filter((name) => isReadByCode(list, name));
}

/** Return the usual columns, those that the user added, and those in which some row has a value. */
export function shownColumns(list) {
  const wantedNames = [...usualNames(list), ...list.memory.addedNames];
  return allColumns(list).filter(({ name }) => wantedNames.includes(name) || isFilled(list, name));
}

/** Return the binding of a whole row. A row that is emptied stays in the list. */
export function rowBinding(list, index) {
  return {
    key: `${list.binding.key}[${index + 1}]`,
    get: () => asRow(list, asList(list.binding.get())[index] ?? {}),
    set(row) {
      const entries = asList(list.binding.get());
      entries[index] = row ?? {};
      list.binding.set(entries);
    },
  };
}

function fieldBinding(row, name) {
  return {
    key: `${row.key}.${name}`,
    get: () => row.get()[name],
    set(value) {
      const values = { ...row.get(), [name]: value };
      const isEmptyTable = isTable(value) && Object.keys(value).length === 0;
      if (value === undefined || value === "" || isEmptyTable) delete values[name];
      row.set(values);
    },
  };
}

function positionBinding(tuple, position, length) {
  return {
    key: `${tuple.key}[${position + 1}]`,
    get: () => asList(tuple.get())[position],
    set(value) {
      const oldValues = asList(tuple.get());
      const values = Array.from({ length }, (_, index) => oldValues[index] ?? "");
      values[position] = value ?? "";
      tuple.set(values.every((entry) => entry === "") ? undefined : values);
    },
  };
}

/** Return the binding of a column's value in `row`, a row's binding, as the file has it: unit and all. */
export function valueBinding(list, column, row) {
  const binding = fieldBinding(row, column.name);
  if (column.axis) return along(binding, column.axis);
  if (column.position === undefined) return binding;
  return positionBinding(binding, column.position, list.shape.item.fields[column.name].items.length);
}

/** Return a column's value in a row that is given as a table. */
function valueIn(list, column, row) {
  return valueBinding(list, column, { key: "", get: () => row }).get();
}

/** Return the unit of a number that the file writes with none. */
function bareUnitOf(list, { shape }) {
  return String(list.step.draft.data?.units?.[shape.dimension] ?? shape.bare ?? "");
}

/** Return the units that a column's heading offers. */
export function unitsOf(list, column) {
  return withUnit(column.shape.units, bareUnitOf(list, column));
}

/** Return the unit for a column's heading: the one that was chosen, unless its values are all in others. */
export function unitOf(list, column) {
  if (column.shape.kind !== "quantity") return "";
  const offeredUnits = unitsOf(list, column);
  const usedUnits = new Set();
  for (const value of rowsOf(list).flatMap((row) => valueIn(list, column, row))) {
    const written = splitQuantity(value, bareUnitOf(list, column));
    if (!/\d/.test(written.digits)) continue;
    // Under the heading "%", a plain 0.05 would be read as 0.05 %.
    if (written.unit === "" && column.shape.bare === "") return "";
    const unit = offeredUnits.find((offered) => isSameUnit(offered, written.unit));
    if (unit) usedUnits.add(unit);
  }
  const chosenUnit = list.memory.units[column.id];
  if (usedUnits.size === 0 || usedUnits.has(chosenUnit)) return chosenUnit ?? offeredUnits[0];
  return [...usedUnits][0];
}

/** Return the binding of one value as it is typed: without its unit, if that is the heading's `unit`. */
function asTyped(list, column, binding, unit) {
  if (column.shape.kind === "whole") {
    return { ...binding, set: (text) => binding.set(/^-?\d{1,15}$/.test(text) ? Number(text) : text) };
  }
  if (column.shape.kind !== "quantity") return binding;
  const trimmed = { ...binding, set: (text) => binding.set(text.trim()) };
  return inUnit(trimmed, () => unit, bareUnitOf(list, column));
}

/** Return the binding of a cell as the table shows it, under a heading with this `unit`. */
export function cellBinding(list, column, row, unit) {
  const binding = valueBinding(list, column, row);
  if (!column.holdsSeveral) return asTyped(list, column, binding, unit);
  return {
    key: binding.key,
    get() {
      const shown = asList(binding.get()).map((value) =>
        asTyped(list, column, { get: () => value }, unit).get(),
      );
      return asText(shown);
    },
    set(text) {
      const values = [];
      const adding = asTyped(list, column, { set: (value) => values.push(value) }, unit);
      for (const part of text.split(";")) {
        if (part.trim()) adding.set(part.trim());
      }
      binding.set(values.length > 0 ? values : undefined);
    },
  };
}
