// Where a control keeps its value.
//
// A binding is `{ key, get, set }`: the key as refusals name it, and functions that read and write the value.

// The number at the start of a text, with either decimal mark and any grouping of thousands.
const LEADING_NUMBER = /^[+\-−]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?/i;
const LOOKS_LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** Return whether a value is a table in TOML's sense: keys with values. */
export function isTable(value) {
  return value !== null && typeof value === "object" && !Array.isArray(value);
}

/** Return whether a value says nothing: it is absent, an empty text or an empty table. */
export function isBlank(value) {
  if (isTable(value)) return Object.keys(value).length === 0;
  return value === undefined || value === "";
}

/** Return any value as a field shows it. */
export function asText(value) {
  if (Array.isArray(value)) return value.map(asText).join("; ");
  if (isTable(value)) return JSON.stringify(value);
  return String(value ?? "");
}

/** Return a list as it is, one value as a list of one, and no value as an empty list. */
export function asList(value) {
  if (value === undefined) return [];
  return [value].flat();
}

/** Write a value under a path of names, and return the table. A blank value or an emptied table is removed. */
function assign(table, [name, ...innerNames], value) {
  let entry = value;
  if (innerNames.length > 0) {
    const innerTable = isTable(table[name]) ? table[name] : {};
    entry = assign(innerTable, innerNames, value);
  }
  if (isBlank(entry)) {
    delete table[name];
  } else {
    table[name] = entry;
  }
  return table;
}

/** Return the binding of a dotted path of `table`, such as "design.code". */
export function at(table, path, key = path) {
  const names = path.split(".");
  return {
    key,
    get() {
      let value = table;
      for (const name of names) {
        value = value?.[name];
      }
      return value;
    },
    set(value) {
      assign(table, names, value);
    },
  };
}

/** Return the binding of one direction of a value that is either for both directions or `{ x, y }`. */
export function along(binding, axis) {
  function byAxis() {
    const value = binding.get();
    return isTable(value) ? value : { x: value, y: value };
  }

  return {
    key: `${binding.key}.${axis}`,
    get: () => byAxis()[axis],
    set(value) {
      const entries = Object.entries({ ...byAxis(), [axis]: value });
      const filledEntries = entries.filter(([, entry]) => !isBlank(entry));
      binding.set(filledEntries.length > 0 ? Object.fromEntries(filledEntries) : undefined);
    },
  };
}

/** Return whether two units are the same but for capitals and raised digits. */
export function isSameUnit(first, second) {
  return first.normalize("NFKC").toLowerCase() === second.normalize("NFKC").toLowerCase();
}

/**
 * Return a quantity's `digits` as they are written, and its `unit`, which is `bareUnit` if it has none.
 *
 * Only the server reads the digits as a number. A text that starts with no number is all `digits`.
 */
export function splitQuantity(value, bareUnit = "") {
  const text = asText(value).trim();
  let digits = LEADING_NUMBER.exec(text)?.[0];
  if (!digits) return { digits: text, unit: "" };

  const unit = text.slice(digits.length).trim() || bareUnit;
  // A file's own 1.234 is a decimal, and must not become a text that could be a thousand.
  if (typeof value === "number" && LOOKS_LIKE_THOUSANDS.test(digits)) {
    digits += "0";
  }
  return { digits, unit };
}

/** Return a binding that shows a quantity as its number alone while it is in `chosenUnit()`, else with its unit. */
export function inUnit(binding, chosenUnit, bareUnit = "") {
  return {
    key: binding.key,
    get() {
      const { digits, unit } = splitQuantity(binding.get(), bareUnit);
      if (isSameUnit(unit, chosenUnit())) return digits;
      return `${digits} ${unit}`.trim();
    },
    set(text) {
      const isNumberAlone = text && LEADING_NUMBER.exec(text)?.[0] === text;
      binding.set(isNumberAlone ? `${text} ${chosenUnit()}` : text);
    },
  };
}

/** Return the usual units, and after them the file's own if it is another. */
export function withUnit(usualUnits, fileUnit) {
  if (!fileUnit) return usualUnits;
  const name = asText(fileUnit);
  if (usualUnits.some((unit) => isSameUnit(unit, name))) return usualUnits;
  return [...usualUnits, name];
}

/** Return a binding for a list that is typed with semicolons between its items. */
export function listed(binding) {
  return {
    key: binding.key,
    get: binding.get,
    set(text) {
      if (!text) {
        binding.set(undefined);
        return;
      }
      const items = text.split(";").map((item) => item.trim());
      binding.set(items.filter(Boolean));
    },
  };
}
