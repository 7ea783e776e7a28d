// Where a control keeps its value. A binding has a `key`, as messages name it, and `get` and `set`.

export const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isBlank = (value) => value === undefined || value === "" || (isTable(value) && !Object.keys(value).length);

export const asText = (value) =>
  Array.isArray(value) ? value.map(asText).join("; ") : isTable(value) ? JSON.stringify(value) : String(value ?? "");

export const asList = (value) => (value === undefined ? [] : [value].flat());

/** The value at a dotted path of `table`. A blank one is removed, and so is a table that it leaves empty. */
export function at(table, path, key = path) {
  function assign(holder, [name, ...rest], value) {
    const next = rest.length ? assign(isTable(holder[name]) ? holder[name] : {}, rest, value) : value;
    if (isBlank(next)) delete holder[name];
    else holder[name] = next;
    return holder;
  }
  const names = path.split(".");
  return { key, get: () => names.reduce((held, name) => held?.[name], table), set: (value) => assign(table, names, value) };
}

/** One direction of a value that is either for both or { x, y }. */
export function along(whole, axis) {
  const pair = () => (isTable(whole.get()) ? whole.get() : { x: whole.get(), y: whole.get() });
  return {
    key: `${whole.key}.${axis}`,
    get: () => pair()[axis],
    set: (value) => whole.set(Object.fromEntries(Object.entries({ ...pair(), [axis]: value }).filter(([, one]) => !isBlank(one)))),
  };
}

const NUMBER = /^[+\-−]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?/i;

/** A quantity's number as it is written, and its unit, which is `bare` if it has none. The job reads the number. */
export function split(value, bare = "") {
  const text = asText(value).trim();
  const digits = NUMBER.exec(text)?.[0] ?? "";
  // A file's own 1.234 is a decimal, and must not become a text that could be a thousand.
  const shown = typeof value === "number" && /^-?\d{1,3}\.\d{3}$/.test(digits) ? `${digits}0` : digits;
  return digits ? [shown, text.slice(digits.length).trim() || bare] : [text, ""];
}

/** A quantity as its number alone while it is in `unit()`, and with its own unit when it is not. */
export function inUnit(whole, unit, bare = "") {
  return {
    key: whole.key,
    get() {
      const [digits, own] = split(whole.get(), bare);
      return own.toLowerCase() === unit().toLowerCase() ? digits : `${digits} ${own}`.trim();
    },
    set: (text) => whole.set(text && NUMBER.exec(text)?.[0] === text ? `${text} ${unit()}` : text),
  };
}

/** The usual units, and the file's own if it is another. */
export const withUnit = (usual, own) => (!own || usual.some((one) => one.toLowerCase() === asText(own).toLowerCase()) ? usual : [...usual, asText(own)]);

/** A list, typed with semicolons between its items. */
export const listed = (whole) => ({
  key: whole.key,
  get: whole.get,
  set: (text) => whole.set(text ? text.split(";").map((one) => one.trim()).filter(Boolean) : undefined),
});
