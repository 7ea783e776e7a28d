// From a key such as "storeys[2].stiffness.x" or "--log" to its shape and to its value in the step's draft.
//
// Setting `undefined` removes a value, and then each table that this leaves empty.

import { along, isTable } from "../values.js";
import { entriesOf } from "./shapes.js";

export const FLAGS = "--";

/** Return whether a key is a flag's. A flag holds text, where a file may hold a number. */
export function isFlag(key) {
  return key.startsWith(FLAGS);
}

/** Return the names in a key, and the places in lists, counted from 0. */
function pathOf(key) {
  const path = [];
  for (const [, row, name] of key.replace(/^--/, "").matchAll(/\[(\d+)\]|([^.[]+)/g)) {
    path.push(name ?? Number(row) - 1);
  }
  return path;
}

function rootOf(step, key) {
  const part = isFlag(key) ? "flags" : "data";
  const binding = {
    key: isFlag(key) ? FLAGS : "",
    get: () => step.draft[part] ?? undefined,
    set(table) {
      step.draft[part] = table ?? {};
    },
  };
  return { binding, shape: isFlag(key) ? step.form.flags : step.form.file };
}

/** Return the binding of one name of a table. */
export function fieldOf(parent, name) {
  function table() {
    const value = parent.get();
    return isTable(value) ? value : {};
  }

  const isAtTop = parent.key === "" || parent.key === FLAGS;
  return {
    key: isAtTop ? parent.key + name : `${parent.key}.${name}`,
    get: () => (Object.hasOwn(table(), name) ? table()[name] : undefined),
    set(value) {
      const changed = { ...table(), [name]: value };
      if (value === undefined || value === "") delete changed[name];
      parent.set(Object.keys(changed).length > 0 ? changed : undefined);
    },
  };
}

/** Return the binding of one place in a list. Emptied, the place holds `blank`. */
export function entryOf(list, index, blank) {
  return {
    key: `${list.key}[${index + 1}]`,
    get() {
      const entry = list.get()[index];
      return entry === "" ? undefined : entry;
    },
    set(value) {
      const entries = [...list.get()];
      while (entries.length < index) entries.push(blank);
      entries[index] = value ?? blank;
      while (entries.at(-1) === "") entries.pop();
      list.set(entries);
    },
  };
}

/** Return what an entry of this shape holds while nothing is typed in it. */
export function blankOf(shape) {
  if (shape?.kind === "either") return blankOf(shape.ways[0]);
  return ["section", "named"].includes(shape?.kind) ? {} : "";
}

/** Return a binding that always gives a list. An entry that stood alone stays so until it has company. */
export function asEntries(shape, binding) {
  return {
    key: binding.key,
    get: () => entriesOf(shape, binding.get()),
    set(entries = []) {
      const earlier = binding.get();
      const stoodAlone = earlier !== undefined && !Array.isArray(earlier) && !isFlag(binding.key);
      if (entries.length === 0) {
        binding.set(undefined);
      } else if (stoodAlone && entries.length === 1 && typeof entries[0] === typeof earlier) {
        binding.set(entries[0]);
      } else {
        binding.set(entries);
      }
    },
  };
}

/** Return the binding of a tuple's values, which is always a list. */
export function asValues(binding) {
  return {
    key: binding.key,
    get: () => [binding.get() ?? []].flat(),
    set: (values) => binding.set(values.length > 0 ? values : undefined),
  };
}

/** Return a binding that gives a section as a table. A bare text stays one while it says all that is set. */
export function asTable(shape, binding) {
  if (!shape?.short) return binding;
  const isShort = () => typeof binding.get() === "string";
  return {
    key: binding.key,
    get: () => (isShort() ? { [shape.short]: binding.get() } : binding.get()),
    set(table) {
      const text = table?.[shape.short];
      const staysShort = isShort() && typeof text === "string" && Object.keys(table).length === 1;
      binding.set(staysShort ? text : table);
    },
  };
}

/** Return the shape of one name or place within a shape, or undefined if it has none such. */
function shapeWithin(shape, part) {
  if (typeof part === "number") {
    if (shape.kind === "tuple") return shape.items[part];
    return ["list", "several"].includes(shape.kind) ? shape.item : undefined;
  }
  if (shape.kind === "section") return Object.hasOwn(shape.fields, part) ? shape.fields[part] : undefined;
  if (shape.kind === "per-direction") return { ...shape.item, label: `${shape.label}, ${part}` };
  return shape.kind === "named" ? shape.item : undefined;
}

function bindingWithin(shape, binding, part) {
  if (typeof part === "number") {
    const list = shape?.item ? asEntries(shape, binding) : asValues(binding);
    return entryOf(list, part, blankOf(shape?.item));
  }
  if (shape?.kind === "per-direction") return along(binding, part);
  return fieldOf(asTable(shape, binding), part);
}

function follow(step, key) {
  let { binding, shape } = rootOf(step, key);
  for (const part of pathOf(key)) {
    if (shape?.kind === "either") shape = shape.ways.find((way) => shapeWithin(way, part));
    binding = bindingWithin(shape, binding, part);
    shape = shape && shapeWithin(shape, part);
  }
  return { binding, shape };
}

/** Return the binding of a key. "" is the whole file, and "--" all the flags. */
export function bind(step, key) {
  return follow(step, key).binding;
}

/** Return the shape of a key, or undefined if the command has no such key. */
export function shapeAt(step, key) {
  return follow(step, key).shape ?? undefined;
}

/** Return the binding of a value that is put aside: it is saved with the step, and counts for nothing. */
export function putAside(step, name) {
  const aside = {
    key: "",
    get: () => step.draft.aside,
    set(table) {
      step.draft.aside = table ?? {};
    },
  };
  return fieldOf(fieldOf(aside, "fields"), name);
}

/** Return a table in this tab's own memory of the step. */
export function memoryOf(step, name) {
  step.view[name] ??= {};
  return step.view[name];
}

/** Return the keys of the flags that can take the place of a key of the file, or of one within it. */
export function flagsWithin(step, key) {
  const flagKeys = [];
  for (const [name, replacedKey] of Object.entries(step.form.replaces)) {
    if (replacedKey === key || replacedKey.startsWith(`${key}.`)) flagKeys.push(FLAGS + name);
  }
  return flagKeys;
}

/** Return whether a key has a value. */
export function isSet(step, key) {
  return bind(step, key).get() !== undefined;
}

/** Return the key of the flag that is set and takes the place of a key of the file, or undefined. */
export function flagInPlaceOf(step, key) {
  const names = Object.keys(step.form.replaces);
  const name = names.find((flag) => step.form.replaces[flag] === key && isSet(step, FLAGS + flag));
  return name && FLAGS + name;
}
