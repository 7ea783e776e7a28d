// What a shape says of a value: whether the value fits it, and which of its ways the value takes.
//
// Shapes come from web/forms/shapes.py.

import { asList, isTable } from "../values.js";

const NUMBER_ALONE = /^[+\-−]?\d+([.,]\d+)?$/;
const TYPE_BY_KIND = { section: "table", named: "table", list: "list", several: "list", tuple: "list" };

/** Return "list", "table" or "scalar". */
function typeOfValue(value) {
  if (Array.isArray(value)) return "list";
  return isTable(value) ? "table" : "scalar";
}

/** Return the type of value that a shape's controls write: "list", "table" or "scalar". */
export function typeOfShape(shape) {
  return TYPE_BY_KIND[shape.kind] ?? "scalar";
}

function isPair(value) {
  if (!Array.isArray(value) || value.length !== 2) return false;
  return value.every((half) => NUMBER_ALONE.test(half));
}

/** Return whether a value is written as `{ x, y }`. */
export function isByAxis(value) {
  return isTable(value) && Object.keys(value).every((name) => name === "x" || name === "y");
}

/** Return the entries of a `list` or `several`, where one entry may stand alone. */
export function entriesOf(shape, value) {
  if (shape.item.kind === "point" && isPair(value)) return [value];
  return asList(value);
}

/** Return whether the controls of a shape can show a value. Whether the value is right is for the server to say. */
export function fits(shape, value) {
  if (value === undefined) return true;
  const type = typeOfValue(value);
  switch (shape.kind) {
    case "section":
      return type === "table" || (Boolean(shape.short) && typeof value === "string");
    case "named":
      return type === "table";
    case "list":
    case "several":
      return type === "list" || fits(shape.item, value);
    case "tuple":
      return type === "list" && value.length <= shape.items.length;
    case "per-direction":
      return type === "table" ? isByAxis(value) : fits(shape.item, value);
    case "either":
      return shape.ways.some((way) => fits(way, value));
    case "switch":
      return [true, false, "true", "false"].includes(value);
    case "point":
      return typeof value === "string" || isPair(value);
    default:
      return type === "scalar" && typeof value !== "boolean";
  }
}

/** Return the way of an `either` in which a value is written. With no value, it is the usual way. */
export function wayOf(shape, value) {
  if (value === undefined) return shape.ways[0];
  const fittingWays = shape.ways.filter((way) => fits(way, value));
  return fittingWays.find((way) => typeOfShape(way) === typeOfValue(value)) ?? fittingWays[0];
}

/** Return whether a shape is a vector, which says the same as a list and by the names of its values. */
export function isVector(shape) {
  const kinds = shape.ways?.map((way) => way.kind) ?? [];
  return kinds.toSorted().join() === "section,tuple";
}

/** Return whether a shape has fields of its own, and so stands under a heading. */
export function isGroup(shape) {
  if (shape.kind === "either") return shape.ways.some(isGroup);
  if (shape.kind === "several" || shape.kind === "per-direction") return isGroup(shape.item);
  return ["section", "list", "named"].includes(shape.kind);
}

/** Return the shape of the items of a field, under that field's own name and advice. */
export function itemAsField(shape) {
  const { label, help, required } = shape;
  return { ...shape.item, label, help, required, default: shape.default ?? shape.item.default };
}
