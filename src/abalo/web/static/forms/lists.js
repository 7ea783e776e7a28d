// Fields that hold several things: `several`, `tuple`, `list` and `named`.

import { actions, button, el, iconButton } from "../dom.js";
import { checkboxes, edited, field, input } from "../fields.js";
import { fileField } from "../files.js";
import { t } from "../server.js";
import { isBlank, isTable, listed } from "../values.js";
import { asEntries, asValues, blankOf, entryOf, memoryOf } from "./bindings.js";
import { optionsOf } from "./editions.js";
import { render } from "./form.js";
import { focusOn, foldOf, group, redrawable } from "./groups.js";
import { numbersField } from "./numbers.js";
import { sectionFields } from "./sections.js";
import { fits, isGroup, isVector, itemAsField } from "./shapes.js";
import { nestedNames, table } from "./table.js";

const ENTRIES_AT_ONCE = 30;
const MOST_BOXES_IN_SIGHT = 16;

/** Return a field whose controls stand under one name. */
function fieldset(shape, key, ...children) {
  return el(
    "fieldset",
    { class: "field broad", "data-key": key, tabindex: -1 },
    el("legend", {}, shape.label),
    children,
    shape.help && el("small", {}, shape.help),
  );
}

/** Return how many entries are drawn, and a button that draws more. Thousands at once would hang the page. */
function firstEntries(step, key, total, redraw) {
  const counts = memoryOf(step, "entriesShown");
  const count = Math.min(total, counts[key] ?? ENTRIES_AT_ONCE);

  function showMore() {
    counts[key] = count * 2;
    redraw();
  }

  const words = t("form-show-more", { count, total });
  return {
    count,
    more: count < total && button(words, showMore, { class: "small", "data-key": `${key}:more` }),
  };
}

function removeButton(label, remove) {
  return iconButton("×", t("form-remove-this", { name: label }), (event) => {
    // The second click of a double click would fall on the entry that has moved up.
    if (event.detail <= 1) remove();
  });
}

/** Return one entry: a card if it is a section, else its field with the button beside it. */
function entryNode(step, shape, binding, remover) {
  if (shape.kind !== "section" || !fits(shape, binding.get())) {
    return el("div", { class: "entry" }, render(step, shape, binding), remover);
  }
  const card = group(shape, binding.key, remover, sectionFields(step, shape, binding));
  card.classList.add("entry-card");
  return card;
}

/** Return the entries of a list one under another, with buttons that add and remove them. */
function entryList(step, shape, list) {
  const blank = blankOf(shape.item);
  // An entry that is added counts only once something is typed in it.
  let hasNewEntry = false;

  return redrawable((redraw, node) => {
    const length = list.get().length;
    const startsOpen = length === 0 && (shape.required || !isGroup(shape.item));
    const { count, more } = firstEntries(step, list.key, length + Number(hasNewEntry || startsOpen), redraw);
    hasNewEntry = false;

    function add() {
      const index = list.get().length;
      hasNewEntry = true;
      memoryOf(step, "entriesShown")[list.key] = index + ENTRIES_AT_ONCE;
      redraw();
      focusOn(node, `${list.key}[${index + 1}]`);
    }

    function remove(index) {
      list.set(list.get().toSpliced(index, 1));
      edited(node);
      redraw();
      focusOn(node, `${list.key}:add`);
    }

    const entries = [];
    for (let index = 0; index < count; index += 1) {
      const label = t("form-entry", { name: shape.label, number: index + 1 });
      const item = { ...shape.item, label, help: "", required: true };
      const remover = removeButton(label, () => remove(index));
      entries.push(entryNode(step, item, entryOf(list, index, blank), remover));
    }
    const adder = button(t(count > 0 ? "form-add-another" : "form-add"), add, {
      class: "small",
      "aria-label": t("form-add-to", { name: shape.label }),
      "data-key": `${list.key}:add`,
      disabled: length >= (shape.most ?? Infinity),
    });
    return [entries, actions(more || adder)];
  });
}

/** Return the field of a `several`. */
export function severalField(step, shape, binding) {
  const list = asEntries(shape, binding);
  const kind = shape.item.kind;
  if (isGroup(shape.item)) return group(shape, list.key, null, entryList(step, shape, list));

  const allFit = list.get().every((entry) => fits(shape.item, entry));
  if (allFit && kind === "file") return fileField(step, shape, binding);
  if (allFit && (kind === "quantity" || kind === "whole"))
    return numbersField(step, itemAsField(shape), list);

  const options = kind === "choice" ? optionsOf(step, shape.item) : [];
  let node;
  if (allFit && options.length > 0) {
    const usual = shape.default && t("form-none-ticked", { value: shape.default });
    node = checkboxes(list, shape.label, options, [shape.help, usual].filter(Boolean).join(" "));
    if (options.length > MOST_BOXES_IN_SIGHT) {
      node = foldOf(step, list.key, shape.label, [{ shape, binding }], node);
      node.classList.add("choices");
    }
  } else if (allFit && ["text", "choice"].includes(kind) && !list.get().join().includes(";")) {
    const box = input(listed(list), { placeholder: shape.default ?? t("form-values-0") });
    node = field(shape.label, box, shape.help);
  } else {
    node = fieldset(shape, list.key, entryList(step, shape, list));
  }
  node.classList.add("broad");
  return node;
}

/** Return the field of a `tuple`: its values side by side. */
export function tupleField(step, shape, binding) {
  const values = asValues(binding);
  const fields = shape.items.map((item, index) => {
    const label = item.label || t("form-entry", { name: shape.label, number: index + 1 });
    return render(step, { ...item, label }, entryOf(values, index, ""));
  });
  return fieldset(shape, binding.key, el("div", { class: "tuple" }, fields));
}

/** Return a list's shape with each vector as a tuple, which has columns, unless some row names its values. */
function withVectorColumns(shape, rows) {
  const fields = { ...shape.item.fields };
  for (const [name, field] of Object.entries(fields)) {
    if (!isVector(field) || field.ways[0].kind !== "tuple") continue;
    const tuple = { ...field.ways[0], advanced: field.advanced };
    if (rows.every((row) => fits(tuple, row[name]))) fields[name] = tuple;
  }
  return { ...shape, item: { ...shape.item, fields } };
}

/** Return a `list`: a table, or cards where an entry is little more than a name or a file. */
export function listGroup(step, listShape, binding) {
  const list = asEntries(listShape, binding);
  const shape = withVectorColumns(listShape, list.get());
  const nested = nestedNames(shape);
  const columnNames = Object.keys(shape.item.fields).filter((name) => !nested.includes(name));
  const needsFile = Object.values(shape.item.fields).some(
    ({ kind, required }) => kind === "file" && required,
  );
  if (shape.item.short || needsFile || columnNames.length === 0 || !list.get().every(isTable)) {
    return group(shape, list.key, null, entryList(step, shape, list));
  }
  const renderDetails = (row) => sectionFields(step, shape.item, row, { skip: columnNames });
  return group(shape, list.key, null, table(step, shape, list, { renderDetails }));
}

/** Return why a name cannot be given to an entry of `entries`, or "" if it can. */
function nameProblem(entries, name) {
  if (!name) return t("form-name-needed");
  return Object.hasOwn(entries, name) ? t("form-name-taken", { name }) : "";
}

/** Return a box that calls `take(name)` when a name that is free is entered in it. */
function nameBox(named, attributes, take) {
  const box = el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });

  function enter() {
    const name = box.value.trim();
    if (name && name === box.defaultValue) return;
    const problem = nameProblem(named.get() ?? {}, name);
    box.setCustomValidity(problem);
    if (box.reportValidity()) take(name);
  }

  box.addEventListener("input", () => box.setCustomValidity(""));
  return { box, enter };
}

function namedEntry(step, shape, named, name, afterChange) {
  const binding = {
    key: `${named.key}.${name}`,
    get: () => (isBlank(named.get()?.[name]) ? undefined : named.get()[name]),
    set: (value) => named.set({ ...named.get(), [name]: value ?? blankOf(shape.item) }),
  };

  function rename(newName) {
    const entries = Object.entries(named.get()).map(([key, value]) => [key === name ? newName : key, value]);
    named.set(Object.fromEntries(entries));
    afterChange(`${named.key}.${newName}`);
  }

  function remove() {
    const entries = Object.entries(named.get()).filter(([key]) => key !== name);
    named.set(entries.length > 0 ? Object.fromEntries(entries) : undefined);
    afterChange(`${named.key}:name`);
  }

  const attributes = {
    value: name,
    "aria-label": t("form-name-of", { name }),
    "data-key": `${binding.key}:name`,
  };
  const { box, enter } = nameBox(named, attributes, rename);
  box.addEventListener("change", enter);
  const item = { ...shape.item, label: name, help: "", required: true };
  const head = el("div", { class: "group-head" }, box, removeButton(name, remove));
  return el("div", { class: "entry-card named" }, head, render(step, item, binding));
}

/** Return a `named`: entries that the user names, renames and removes. */
export function namedGroup(step, shape, named) {
  const entries = redrawable((redraw, node) => {
    const names = Object.keys(named.get() ?? {});
    const { count, more } = firstEntries(step, named.key, names.length, redraw);

    function afterChange(focusedKey) {
      edited(node);
      redraw();
      focusOn(node, focusedKey);
    }

    function add(name) {
      named.set({ ...named.get(), [name]: blankOf(shape.item) });
      memoryOf(step, "entriesShown")[named.key] = names.length + ENTRIES_AT_ONCE;
      afterChange(`${named.key}.${name}`);
    }

    const attributes = {
      placeholder: t("form-new-name"),
      "aria-label": t("form-new-name-in", { name: shape.label }),
      "data-key": `${named.key}:name`,
    };
    const { box, enter } = nameBox(named, attributes, add);
    box.addEventListener("keydown", (event) => event.key === "Enter" && enter());
    const adder = button(t("form-add"), enter, {
      "aria-label": t("form-add-to", { name: shape.label }),
      "data-key": `${named.key}:add`,
    });
    return [
      names.slice(0, count).map((name) => namedEntry(step, shape, named, name, afterChange)),
      more ? actions(more) : el("div", { class: "new-name" }, box, adder),
    ];
  });
  return group(shape, named.key, null, entries);
}
