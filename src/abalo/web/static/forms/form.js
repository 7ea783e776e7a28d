// A command's form, made from the shapes that the server describes.

import { button, el, refill } from "../dom.js";
import { edited } from "../fields.js";
import { fileField } from "../files.js";
import { t } from "../server.js";
import { bind, FLAGS, flagInPlaceOf, shapeAt } from "./bindings.js";
import { foldOf, group } from "./groups.js";
import { listGroup, namedGroup, severalField, tupleField } from "./lists.js";
import { numberField } from "./numbers.js";
import { choiceField, placeField, pointField, strayValue, switchField, textField } from "./scalars.js";
import { grid, isFolded, laidOut, membersOf, sectionFields, sectionGroup, unknownKeys } from "./sections.js";
import { settingField } from "./settings.js";
import { fits, isGroup } from "./shapes.js";
import { directionsField, eitherField } from "./ways.js";

export { bind, shapeAt };

const FIELD_BY_KIND = {
  section: sectionGroup,
  list: listGroup,
  named: namedGroup,
  text: textField,
  place: placeField,
  point: pointField,
  whole: numberField,
  switch: switchField,
  quantity: numberField,
  choice: choiceField,
  file: fileField,
  several: severalField,
  tuple: tupleField,
  "per-direction": directionsField,
  either: eitherField,
  setting: settingField,
};

/** Draw the step again once a change is complete, and the focus has gone where the user sent it. */
function redrawSoon(step) {
  setTimeout(() => step.redraw());
}

/** Return the field of a flag that is set, for the place of the file's key that it replaces. */
function replacingField(step, flagKey) {
  const binding = bind(step, flagKey);

  function clear(event) {
    binding.set(undefined);
    edited(event.target);
    step.redraw();
  }

  function onchange() {
    if (binding.get() === undefined) redrawSoon(step);
  }

  const remark = el(
    "small",
    {},
    t("form-replaces"),
    " ",
    button(t("form-use-file"), clear, { class: "link" }),
  );
  const field = render(step, shapeAt(step, flagKey), binding);
  return el("div", { class: "replacing broad", onchange }, field, remark);
}

/** Return the labelled controls of any shape. A value that does not fit the shape is shown as it is written. */
export function render(step, shape, binding) {
  const flagKey = flagInPlaceOf(step, binding.key);
  if (flagKey) return replacingField(step, flagKey);
  if (!fits(shape, binding.get())) return strayValue(step, shape.label, binding, t("form-misfit"));

  const node = FIELD_BY_KIND[shape.kind](step, shape, binding);
  // [units] says what the bare numbers of every other field mean.
  if (/^units\.[^.]+$/.test(binding.key)) node.addEventListener("change", () => redrawSoon(step));
  return node;
}

/** Return the labelled controls of a key. */
export function fieldAt(step, key) {
  return render(step, shapeAt(step, key), bind(step, key));
}

/** Return the nodes of a section's fields: all but `skip`, or `only` some. "" is the file's top, and "--" the flags. */
export function fieldsOf(step, key, options = {}) {
  const shape = shapeAt(step, key);
  const binding = bind(step, key);
  if (!fits(shape, binding.get())) return [render(step, shape, binding)];
  return sectionFields(step, shape, binding, options);
}

function cardOf(content) {
  const title = content.querySelector(".group-title");
  title?.setAttribute("role", "heading");
  title?.setAttribute("aria-level", "2");
  return el("section", { class: "card" }, content);
}

function foldedCard(fold) {
  return el("section", { class: "card folded" }, fold);
}

/** Return the card of the loose fields of the file's top or of the flags, or null if there are none. */
function looseCard(step, key, title, members) {
  const strays = unknownKeys(step, shapeAt(step, key), bind(step, key));
  if (members.length === 0 && strays.length === 0) return null;
  if (strays.length === 0 && members.every((member) => isFolded(step, member))) {
    return foldedCard(foldOf(step, `${key}:more`, title, members, grid(step, members)));
  }
  return cardOf(group({ label: title }, `${key}:card`, null, strays, laidOut(step, key, members)));
}

function sectionCard(step, member) {
  const { shape, binding } = member;
  const content = render(step, shape, binding);
  if (!isFolded(step, member)) return cardOf(content);
  return foldedCard(foldOf(step, binding.key, shape.label, [member], content));
}

function cardsOf(step) {
  const flags = membersOf(step, step.form.flags, bind(step, FLAGS));
  if (!step.form.file) return [looseCard(step, FLAGS, step.form.title, flags)];

  const members = membersOf(step, step.form.file, bind(step, ""));
  const loose = members.filter(({ shape }) => !isGroup(shape));
  const sections = members.filter(({ shape }) => isGroup(shape));
  const required = sections.filter(({ shape }) => shape.required);
  const folded = sections.filter((member) => isFolded(step, member));
  const optional = sections.filter((member) => !required.includes(member) && !folded.includes(member));
  const flagsCard = looseCard(step, FLAGS, t("form-run"), flags);
  const needsFlags = flags.some(({ shape }) => shape.required);
  return [
    looseCard(step, "", step.form.title, loose),
    required.map((member) => sectionCard(step, member)),
    needsFlags && flagsCard,
    optional.map((member) => sectionCard(step, member)),
    !needsFlags && flagsCard,
    folded.map((member) => sectionCard(step, member)),
  ];
}

/** Return a card of the flags that are set and have found no field to stand at, as in a section that does not fit. */
function unplacedFlags(step, node) {
  const fields = [];
  for (const key of Object.values(step.form.replaces)) {
    const flagKey = flagInPlaceOf(step, key);
    if (flagKey && !node.querySelector(`[data-key^="${flagKey}"]`))
      fields.push(replacingField(step, flagKey));
  }
  return fields.length > 0 ? [el("section", { class: "card" }, fields)] : [];
}

/** Return the page of a command that has none of its own. */
export function wholeForm(step) {
  const node = el("div", { class: "cards whole-form" });

  function draw() {
    refill(node, cardsOf(step));
    node.prepend(...unplacedFlags(step, node));
  }

  return { node, draw };
}
