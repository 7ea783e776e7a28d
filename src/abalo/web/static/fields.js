// Controls and their labels. Each writes to its binding, and the form hears "edit".

import { el, newId } from "./dom.js";
import { t } from "./server.js";
import { asList, asText, inUnit, split, withUnit } from "./values.js";

export const edited = (node) => node.dispatchEvent(new Event("edit", { bubbles: true }));

function bound(node, binding, read) {
  node.dataset.key = binding.key;
  node.addEventListener("input", () => {
    binding.set(read());
    edited(node);
  });
  return node;
}

export function input(binding, attributes = {}) {
  const node = el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  node.value = asText(binding.get());
  return bound(node, binding, () => node.value.trim());
}

/** One item a line. */
export function lines(binding) {
  const node = el("textarea", { rows: 2, spellcheck: "false" }, asList(binding.get()).join("\n"));
  return bound(node, binding, () => node.value.split("\n"));
}

/** `options` are [value, words]. A value that is not among them is shown as it is, never as another. */
export function select(binding, options, attributes = {}) {
  const current = binding.get() ?? "";
  const known = options.some(([value]) => value === asText(current));
  const all = known ? options : [...options, [current, asText(current)]];
  const node = el("select", attributes, all.map(([value, words]) => el("option", { value: asText(value) }, words)));
  node.value = asText(current);
  return bound(node, binding, () => all[node.selectedIndex][0]);
}

export function checkbox(binding, words, help) {
  const node = el("input", { type: "checkbox", checked: Boolean(binding.get()) });
  const label = el("label", { class: "check" }, bound(node, binding, () => node.checked || undefined), el("span", {}, words));
  return help ? el("div", { class: "field" }, label, el("small", {}, help)) : label;
}

/** Any number of `options`, kept in the order in which they were ticked. */
export function checkboxes(binding, legend, options, help) {
  const held = () => asList(binding.get());
  const strangers = held().filter((value) => !options.some(([one]) => one === value));
  const boxes = [...options, ...strangers.map((value) => [value, asText(value)])].map(([value, words]) => {
    const set = (isOn) => {
      const next = [...held().filter((one) => one !== value), ...(isOn ? [value] : [])];
      binding.set(next.length ? next : undefined);
    };
    return checkbox({ key: `${binding.key}=${value}`, get: () => held().includes(value), set }, words);
  });
  return el(
    "fieldset",
    { class: "field", "data-key": binding.key, tabindex: -1 },
    el("legend", {}, legend),
    el("div", { class: "checks" }, boxes),
    help && el("small", {}, help),
  );
}

/** `control` is a control, or something that holds one first. */
export function field(label, control, help) {
  const main = control.matches("input, select, textarea") ? control : control.querySelector("input, select");
  const note = help && el("small", { id: newId() }, help);
  main.id = newId();
  if (note) main.setAttribute("aria-describedby", note.id);
  return el("div", { class: "field" }, el("label", { for: main.id }, label), control, note);
}

export const shownUnit = (unit) => unit.replace(/2$/, "²").replace(/3$/, "³");

/** A number with a list of `units` beside it. `bare` is the unit of a number that has none. */
export function quantity(label, binding, usual, bare = "") {
  const units = withUnit(usual, bare);
  let unit = units.find((one) => one.toLowerCase() === split(binding.get(), bare)[1].toLowerCase()) ?? units[0];
  const inner = inUnit(binding, () => unit, bare);
  const number = input(inner, { inputmode: "decimal" });
  const set = (next) => {
    unit = next;
    inner.set(number.value.trim());
  };
  const options = units.map((one) => [one, shownUnit(one)]);
  const list = select({ key: `${binding.key}:unit`, get: () => unit, set }, options, { "aria-label": t("unit-of", { name: label }) });
  return field(label, el("div", { class: "joined" }, number, list));
}
