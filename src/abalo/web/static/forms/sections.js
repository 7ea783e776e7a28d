// The fields of a section: the required ones first, and the seldom needed ones folded.

import { button, el, hint } from "../dom.js";
import { edited } from "../fields.js";
import { t } from "../server.js";
import { isTable } from "../values.js";
import {
  asTable,
  bind,
  FLAGS,
  fieldOf,
  flagInPlaceOf,
  flagsWithin,
  isSet,
  putAside,
  shapeAt,
} from "./bindings.js";
import { isRead } from "./editions.js";
import { render } from "./form.js";
import { foldOf, group, redrawable } from "./groups.js";
import { strayValue } from "./scalars.js";

function rankOf({ shape, binding }) {
  // The file's own name heads the page.
  if (binding.key === "name") return 0;
  return shape.required ? 1 : 2;
}

/** Return the fields of a section that are on show, as `{ name, shape, binding }`, the required ones first. */
export function membersOf(step, section, sectionBinding, { skip = [], only } = {}) {
  const table = asTable(section, sectionBinding);
  const members = [];
  for (const name of only ?? Object.keys(section.fields)) {
    const shape = section.fields[name];
    if (!shape || skip.includes(name)) continue;
    const binding = fieldOf(table, name);
    const standsElsewhere = table.key === FLAGS && step.form.replaces[name];
    const hasValue = binding.get() !== undefined || flagInPlaceOf(step, binding.key);
    if (!standsElsewhere && (hasValue || isRead(step, shape))) members.push({ name, shape, binding });
  }
  if (only) return members;
  return members.toSorted((first, second) => rankOf(first) - rankOf(second));
}

function hasSetFlag(step, key) {
  return flagsWithin(step, key).some((flagKey) => isSet(step, flagKey));
}

/** Return whether a field is folded away. One in which a flag replaces something stays in sight. */
export function isFolded(step, { shape, binding }) {
  return shape.advanced && !shape.required && !hasSetFlag(step, binding.key);
}

/** Return the fields of `members`, side by side where they fit. */
export function grid(step, members) {
  const fields = members.map(({ shape, binding }) => render(step, shape, binding));
  return el("div", { class: "fields" }, fields);
}

/** Return the nodes of some fields of the section at `key`: the usual ones, then a fold with the others. */
export function laidOut(step, key, members) {
  const folded = members.filter((member) => isFolded(step, member));
  const usual = members.filter((member) => !folded.includes(member));
  const nodes = [grid(step, usual)];
  if (folded.length > 0) {
    nodes.push(foldOf(step, `${key}:more`, t("form-more"), folded, grid(step, folded)));
  }
  return nodes;
}

/** Return a node for each key of a section's value that the command does not know. */
export function unknownKeys(step, section, binding, skip = []) {
  const value = binding.get();
  if (!isTable(value)) return [];
  const known = [...Object.keys(section.fields), ...skip];
  if (binding.key === "") known.push("format");
  if (binding.key === FLAGS) known.push(step.form.job_flag, "out");
  const names = Object.keys(value).filter((name) => !known.includes(name));
  return names.map((name) => strayValue(step, name, fieldOf(binding, name), t("form-unknown-key")));
}

/** Return the nodes of a section's fields. Those named by `only` come in that order, and none is folded. */
export function sectionFields(step, shape, binding, options = {}) {
  const members = membersOf(step, shape, binding, options);
  if (options.only) return [grid(step, members)];
  return [...unknownKeys(step, shape, binding, options.skip), ...laidOut(step, binding.key, members)];
}

/** Return whether a section means something just by being in the file, so that it is added and removed as a whole. */
function countsByPresence(shape) {
  if (shape.required) return false;
  return shape.by_presence || Object.values(shape.fields).some((field) => field.required);
}

/** Return the fields of a section that the file lacks and the step's flags give instead. */
function sectionOfFlags(step, key) {
  const members = flagsWithin(step, key).map((flagKey) => ({
    shape: { ...shapeAt(step, flagKey), advanced: !isSet(step, flagKey) },
    binding: bind(step, flagKey),
  }));
  const offered = members.filter(({ shape }) => !shape.advanced || isRead(step, shape));
  return [hint(t("form-of-step")), laidOut(step, key, offered)];
}

/** Return a section that is added and removed. What it held comes back when it is added again. */
function removableSection(step, shape, binding) {
  const aside = putAside(step, binding.key);
  const present = { ...binding, set: (table) => binding.set(table ?? {}) };

  return redrawable((redraw, node) => {
    const isPresent = binding.get() !== undefined;
    if (!isPresent && hasSetFlag(step, binding.key)) {
      return group(shape, binding.key, null, sectionOfFlags(step, binding.key));
    }

    function toggle() {
      const earlier = aside.get();
      aside.set(binding.get());
      binding.set(isPresent ? undefined : (earlier ?? {}));
      edited(node);
      if (step.form.code_key?.startsWith(`${binding.key}.`)) step.redraw();
      else redraw();
    }

    const verb = isPresent ? "form-remove" : "form-add";
    const toggler = button(t(verb), toggle, {
      class: "small",
      "aria-label": t(isPresent ? "form-remove-this" : "form-add-this", { name: shape.label }),
      "data-key": `${binding.key}:presence`,
    });
    return group(shape, binding.key, toggler, isPresent && sectionFields(step, shape, present));
  });
}

/** Return a `section` under its heading. */
export function sectionGroup(step, shape, binding) {
  if (countsByPresence(shape)) return removableSection(step, shape, binding);
  return group(shape, binding.key, null, sectionFields(step, shape, binding));
}
