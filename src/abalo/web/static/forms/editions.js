// What depends on the edition of the code: which keys are read, and which choices are offered.

import { t } from "../server.js";
import { asText } from "../values.js";
import { bind, FLAGS, fieldOf, flagInPlaceOf, shapeAt } from "./bindings.js";

// A soil letter or a class of use means another thing in another family of codes.
const FIELDS_OF_A_FAMILY = ["soil", "use", "system"];

function lettersOf(value) {
  return asText(value).toLowerCase().replaceAll(" ", "");
}

function familyOf(edition) {
  return edition.split(":")[0];
}

/** Return the key that says the step's edition, or undefined if the command follows no code. */
export function editionKey(step) {
  const key = step.form.code_key;
  if (!key) return undefined;
  return flagInPlaceOf(step, key) ?? key;
}

/** Return the edition that the step follows, such as "ec8:pt", or "" if it has none. */
export function editionOf(step) {
  const key = editionKey(step);
  if (!key) return "";
  const shape = shapeAt(step, key);
  const written = lettersOf(bind(step, key).get() ?? shape?.default);
  const isWritten = ({ value, label }) => lettersOf(value) === written || lettersOf(label) === written;
  return shape?.choices?.find(isWritten)?.value ?? written;
}

/** Return whether the step's edition reads a field. */
export function isRead(step, shape) {
  return !shape.codes || shape.codes.includes(editionOf(step));
}

/** Return the choices of a field under the step's edition, as pairs of a value and its words. */
export function optionsOf(step, shape) {
  const choices = shape.choices_by_code?.[editionOf(step)] ?? shape.choices ?? [];
  return choices.map(({ value, label }) => [value, label]);
}

/** Empty the fields of a section that belong to a family of codes, and return their labels. */
function emptyFamilyFields(section, binding) {
  const labels = [];
  for (const [name, shape] of Object.entries(section?.fields ?? {})) {
    const field = fieldOf(binding, name);
    if (field.get() === undefined) continue;
    if (shape.kind === "section") {
      labels.push(...emptyFamilyFields(shape, field));
    } else if (FIELDS_OF_A_FAMILY.includes(name)) {
      field.set(undefined);
      labels.push(shape.label);
    }
  }
  return labels;
}

/** Change the step's edition. In another family of codes, empty the soil, use and system, and say so. */
export function changeEdition(step, edition) {
  // The list may pass through its blank choice on the way from one family to another.
  const earlier = editionOf(step) || step.view.earlierEdition;
  step.view.earlierEdition = earlier;
  bind(step, editionKey(step)).set(edition);
  const current = editionOf(step);
  if (!earlier || !current || familyOf(earlier) === familyOf(current)) return;

  const labels = [
    ...emptyFamilyFields(step.form.file, bind(step, "")),
    ...emptyFamilyFields(step.form.flags, bind(step, FLAGS)),
  ];
  if (labels.length > 0) step.tell(t("form-emptied", { names: labels.join(", ") }));
}
