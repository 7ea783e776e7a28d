// Controls and their labels. Each writes to its binding (see values.js), and the form hears "edit".
//
// The `options` of a list are pairs of a value and the words that stand for it.

import { el, newId } from "./dom.js";
import { asList, asText } from "./values.js";

/** Tell the form that holds `node` that one of its values has changed. */
export function edited(node) {
  node.dispatchEvent(new Event("edit", { bubbles: true }));
}

/** Make a control write `readValue()` to its binding at every input. */
function connect(control, binding, readValue) {
  control.dataset.key = binding.key;
  control.addEventListener("input", () => {
    binding.set(readValue());
    edited(control);
  });
}

/** Return a box for one line of text. */
export function input(binding, attributes = {}) {
  const control = el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  control.value = asText(binding.get());
  connect(control, binding, () => control.value.trim());
  return control;
}

/** Return a list to choose from. A value that is not among the options is shown as it is, never as another. */
export function select(binding, options, attributes = {}) {
  const current = binding.get() ?? "";
  const shownOptions = [...options];
  if (!options.some(([value]) => value === asText(current))) {
    shownOptions.push([current, asText(current)]);
  }
  const items = shownOptions.map(([value, words]) => el("option", { value: asText(value) }, words));
  const control = el("select", attributes, items);
  control.value = asText(current);
  connect(control, binding, () => shownOptions[control.selectedIndex][0]);
  return control;
}

/** Return a labelled box to tick. It writes true, or no value at all. */
export function checkbox(binding, words, help) {
  const control = el("input", { type: "checkbox", checked: Boolean(binding.get()) });
  connect(control, binding, () => control.checked || undefined);
  const label = el("label", { class: "check" }, control, el("span", {}, words));
  if (!help) return label;
  return el("div", { class: "field" }, label, el("small", {}, help));
}

/** Return the binding of whether a list holds `value`. */
function membership(listBinding, value) {
  return {
    key: `${listBinding.key}=${value}`,
    get: () => asList(listBinding.get()).includes(value),
    set(isTicked) {
      const values = asList(listBinding.get()).filter((other) => other !== value);
      if (isTicked) values.push(value);
      listBinding.set(values.length > 0 ? values : undefined);
    },
  };
}

/** Return a box for each option, and for any other value in the list. The list keeps the order of the ticks. */
export function checkboxes(binding, legend, options, help) {
  const shownOptions = [...options];
  for (const value of asList(binding.get())) {
    if (!options.some(([offered]) => offered === value)) {
      shownOptions.push([value, asText(value)]);
    }
  }
  const boxes = shownOptions.map(([value, words]) => checkbox(membership(binding, value), words));
  return el(
    "fieldset",
    { class: "field", "data-key": binding.key, tabindex: -1 },
    el("legend", {}, legend),
    el("div", { class: "checks" }, boxes),
    help && el("small", {}, help),
  );
}

/** Return `content` with a label and any help. It is a control, or holds first the control to be labelled. */
export function field(label, content, help) {
  const isControl = content.matches("input, select, textarea");
  const control = isControl ? content : content.querySelector("input, select");
  const note = help && el("small", { id: newId() }, help);
  control.id = newId();
  if (note) control.setAttribute("aria-describedby", note.id);
  return el("div", { class: "field" }, el("label", { for: control.id }, label), content, note);
}
