// Fields for numbers and quantities, one or several. Only the server decides what a doubtful text means.

import { el, fill } from "../dom.js";
import { edited, field } from "../fields.js";
import { app, t } from "../server.js";
import { asList, asText, isSameUnit, splitQuantity, withUnit } from "../values.js";
import { bind, isFlag, memoryOf, shapeAt } from "./bindings.js";
import { editionOf } from "./editions.js";

const PLAIN_NUMBER = /^[+-]?\d{1,15}([.,]\d+)?(e[+-]?\d{1,2})?$/i;
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
// A comma parts two numbers only with a space after it: "0,5" is one number in either language.
const BETWEEN_NUMBERS = /[;\t]|,\s+/;

function isBeyondDoubt(digits) {
  return PLAIN_NUMBER.test(digits) && !MAY_BE_THOUSANDS.test(digits);
}

/** Return a plain number with the language's decimal mark, and any other text as it is. */
export function withDecimalMark(text) {
  return app.lang === "pt" && isBeyondDoubt(text) ? text.replace(".", ",") : text;
}

/** Return a value's `digits` with the language's decimal mark, and its `unit`, which is `bareUnit` if it has none. */
export function shownQuantity(value, bareUnit = "") {
  const { digits, unit } = splitQuantity(value, bareUnit);
  return { digits: withDecimalMark(digits), unit };
}

function isNumber(digits) {
  return /^[+\-−]?[\d.,' ]*\d/.test(digits);
}

/** Return a unit as it is printed: "m/s2" is "m/s²". */
export function withSuperscript(unit) {
  return unit.replace(/2$/, "²").replace(/3$/, "³").replace(/4$/, "⁴");
}

/** Return the unit that the file's [units] table gives to the bare numbers of a field, or undefined. */
function fileUnit(step, shape, key) {
  if (isFlag(key) || !shapeAt(step, "units")) return undefined;
  const unit = bind(step, `units.${shape.dimension}`).get();
  return typeof unit === "string" ? unit : undefined;
}

/** Return the units of a field's list. The first is the one that a number typed in the empty field takes. */
function offeredUnits(step, shape, key) {
  if (!shape.units) return [""];
  let first = fileUnit(step, shape, key);
  if (shape.dimension === "acceleration" && editionOf(step).startsWith("ec8")) first ??= "m/s2";
  first ??= shape.units.find((unit) => isSameUnit(unit, splitQuantity(shape.default).unit));
  const units = withUnit(withUnit(shape.units, shape.bare), first);
  if (first === undefined) return units;
  const isFirst = (unit) => isSameUnit(unit, first);
  return [...units.filter(isFirst), ...units.filter((unit) => !isFirst(unit))];
}

/** A box for one number or several, and the list of units beside it. */
class NumberBox {
  constructor(step, shape, binding, isMany) {
    this.shape = shape;
    this.binding = binding;
    this.isMany = isMany;
    this.chosenUnits = memoryOf(step, "fieldUnits");
    this.units = offeredUnits(step, shape, binding.key);
    this.bareUnit = fileUnit(step, shape, binding.key) ?? shape.bare ?? "";

    const values = asList(binding.get());
    const numbers = values.filter((value) => isNumber(asText(value)));
    const writtenUnits = numbers.map((value) => splitQuantity(value, this.bareUnit).unit);
    // Beside "%", a plain 0.05 would read as 0.05 %.
    const writtenUnit = writtenUnits.includes("") ? "" : writtenUnits[0];
    this.keepsBare = typeof numbers[0] === "number" || isFlag(binding.key);
    this.unit = this.offered(writtenUnit) ?? this.offered(this.chosenUnits[binding.key]) ?? this.units[0];

    this.box = el("input", {
      type: "text",
      autocomplete: "off",
      spellcheck: "false",
      "data-key": binding.key,
      oninput: () => this.onTyping(),
      onchange: () => this.moveUnitToList(),
    });
    this.box.value = this.textOf(values);
    this.unitNode = this.units.length > 1 ? this.unitList() : el("span", { class: "unit" });
    // A file's number that lacks its unit is not shown beside one.
    this.showUnit(numbers.length > 0 && this.offered(writtenUnit) === undefined);
  }

  /** Return a unit as the list spells it, or undefined if it is not in the list. */
  offered(unit) {
    return this.units.find((other) => unit !== undefined && isSameUnit(other, unit));
  }

  unitList() {
    const attributes = {
      "aria-label": t("form-unit-of", { name: this.shape.label }),
      "data-key": `${this.binding.key}:unit`,
      oninput: () => this.onUnitChosen(),
    };
    const options = this.units.map((unit) => el("option", { value: unit }, withSuperscript(unit) || "–"));
    return el("select", attributes, options);
  }

  /** Return values as the box shows them: each with its unit only if that is not the list's. */
  textOf(values) {
    const texts = values.map((value) => {
      const { digits, unit } = shownQuantity(value, this.bareUnit);
      if (isSameUnit(unit, this.unit)) return digits;
      return this.offered(unit) === undefined ? asText(value) : `${digits} ${unit}`.trim();
    });
    return texts.join("; ");
  }

  typedTexts() {
    const texts = this.isMany ? this.box.value.split(BETWEEN_NUMBERS) : [this.box.value];
    return texts.map((text) => text.trim()).filter(Boolean);
  }

  /** Return what the file or flag holds for a typed text. */
  valueFor(text) {
    const { digits, unit } = splitQuantity(text);
    if (unit || !isNumber(digits)) return text;
    const needsNoUnit = this.unit === "" || (this.keepsBare && isSameUnit(this.unit, this.bareUnit));
    if (!needsNoUnit) return `${digits} ${this.unit}`;
    if (isFlag(this.binding.key) || !isBeyondDoubt(digits)) return digits;
    return Number(digits.replace(",", "."));
  }

  showUnit(isUnknown) {
    if (this.units.length > 1) {
      this.unitNode.selectedIndex = isUnknown ? -1 : this.units.indexOf(this.unit);
    } else {
      fill(this.unitNode, !isUnknown && withSuperscript(this.unit));
    }
    const usual = shownQuantity(this.shape.default, this.shape.bare ?? "");
    const isInThisUnit = isSameUnit(usual.unit, this.unit) && !this.isMany;
    this.box.placeholder = isInThisUnit ? usual.digits : (this.shape.default ?? "");
  }

  save(node) {
    const values = this.typedTexts().map((text) => this.valueFor(text));
    this.binding.set(this.isMany ? values : values[0]);
    edited(node);
  }

  onTyping() {
    const typedUnit = this.isMany ? "" : splitQuantity(this.box.value).unit;
    if (typedUnit) this.unit = this.offered(typedUnit) ?? this.unit;
    this.showUnit(Boolean(typedUnit) && this.offered(typedUnit) === undefined);
    this.save(this.box);
  }

  moveUnitToList() {
    const { digits, unit } = splitQuantity(this.box.value);
    if (!this.isMany && unit && isSameUnit(unit, this.unit)) this.box.value = digits;
  }

  onUnitChosen() {
    this.unit = this.unitNode.value;
    this.chosenUnits[this.binding.key] = this.unit;
    if (!this.isMany) this.box.value = splitQuantity(this.box.value).digits;
    this.showUnit(false);
    if (this.box.value) this.save(this.unitNode);
  }
}

/** Return the field of a `quantity` or `whole`. */
export function numberField(step, shape, binding) {
  const { box, unitNode } = new NumberBox(step, shape, binding, false);
  return field(shape.label, el("div", { class: "joined" }, box, unitNode), shape.help);
}

/** Return one box for a list of numbers. It counts them, so that a comma read as a decimal mark is seen. */
export function numbersField(step, shape, listBinding) {
  const { box, unitNode } = new NumberBox(step, shape, listBinding, true);
  const tally = el("small", { class: "tally" });

  function showTally() {
    const count = listBinding.get().length;
    fill(tally, t(["form-values-0", "form-values-1"][count] ?? "form-values", { count }));
  }

  showTally();
  const node = field(shape.label, el("div", { class: "joined" }, box, unitNode), shape.help);
  box.parentNode.after(tally);
  box.addEventListener("input", showTally);
  node.classList.add("broad");
  return node;
}
