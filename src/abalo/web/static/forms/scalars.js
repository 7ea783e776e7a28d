// Fields for one text, choice or switch, and for a value that no field can show.

import { button, el } from "../dom.js";
import { checkbox, edited, field, input, select } from "../fields.js";
import { placeInput } from "../place.js";
import { t } from "../server.js";
import { asText } from "../values.js";
import { isFlag } from "./bindings.js";
import { changeEdition, editionKey, optionsOf } from "./editions.js";
import { shownQuantity } from "./numbers.js";

const LONGEST_SHOWN = 300;

function broad(node) {
  node.classList.add("broad");
  return node;
}

/** Return the field of a `text`. */
export function textField(_step, shape, binding) {
  const node = field(shape.label, input(binding, { placeholder: shape.default }), shape.help);
  return binding.key === "name" ? broad(node) : node;
}

/** Return the field of a town. */
export function placeField(_step, shape, binding) {
  const box = placeInput(binding, undefined, { placeholder: shape.default ?? t("form-place-example") });
  return broad(field(shape.label, box, shape.help));
}

/** Return the field of a latitude and a longitude. */
export function pointField(_step, shape, binding) {
  const box = input(binding, { placeholder: shape.default ?? t("form-point-example") });
  if (Array.isArray(binding.get())) {
    const halves = binding.get().map((half) => shownQuantity(half).digits);
    box.value = halves.join("; ");
  }
  return field(shape.label, box, shape.help);
}

function blankChoice(shape, options) {
  if (!shape.default) return shape.required ? t("form-choose") : t("form-not-stated");
  const usual = options.find(([value]) => asText(value) === shape.default);
  return t("form-default", { value: usual?.[1] ?? shape.default });
}

/** Return the field of a `choice`. */
export function choiceField(step, shape, binding) {
  const options = optionsOf(step, shape);
  if (options.length === 0) return textField(step, shape, binding);

  const isEdition = binding.key === editionKey(step);
  const chosen = isEdition ? { ...binding, set: (edition) => changeEdition(step, edition) } : binding;
  const list = select(chosen, [[undefined, blankChoice(shape, options)], ...options]);
  if (isEdition) list.addEventListener("input", () => step.redraw());
  const node = field(shape.label, list, shape.help);
  const hasLongWords = [...list.options].some((option) => option.text.length > 24);
  return hasLongWords ? broad(node) : node;
}

/** Return the field of a `switch`: a box to tick, or a list if leaving it unsaid is a third state. */
export function switchField(_step, shape, binding) {
  function stated() {
    const value = binding.get();
    return value === undefined ? undefined : asText(value) === "true";
  }

  const hasThreeStates = typeof shape.default !== "boolean" && !isFlag(binding.key);
  if (hasThreeStates) {
    const options = [
      [undefined, blankChoice(shape, [])],
      [true, t("form-yes")],
      [false, t("form-no")],
    ];
    return field(shape.label, select({ ...binding, get: stated }, options), shape.help);
  }
  const usual = shape.default === true;
  const ticked = {
    key: binding.key,
    get: () => stated() ?? usual,
    set: (isTicked = false) => binding.set(isTicked === usual ? undefined : isTicked),
  };
  return el("div", { class: "field broad" }, checkbox(ticked, shape.label, shape.help));
}

/** Return a value that the form has no control for, as it is written, with a button that removes it. */
export function strayValue(step, label, binding, remark) {
  let text = JSON.stringify(binding.get());
  if (text.length > LONGEST_SHOWN) text = `${text.slice(0, LONGEST_SHOWN)}…`;

  function remove(event) {
    binding.set(undefined);
    edited(event.target);
    step.redraw();
  }

  const attributes = { class: "small", "aria-label": t("form-remove-this", { name: label }) };
  return el(
    "fieldset",
    { class: "field broad stray", "data-key": binding.key, tabindex: -1 },
    el("legend", {}, label),
    el("div", {}, el("code", {}, text), button(t("form-remove"), remove, attributes)),
    el("small", {}, remark),
  );
}
