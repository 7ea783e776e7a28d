// The site in a step's draft, and what a change of its place or its code does to its other values.
//
// What stops holding is set aside, and comes back with the place or the code. `draft.aside.site` has:
// - `byPlace`: the stated values of each earlier place, by its name.
// - `byFamily`: the classes that were chosen under each earlier family of codes.
// - `codes`: the code that was last in use in each country.
// - `groundOf`: the place for which the soil and the logs were given, while the site is another.
// - `asked`: a name that both countries have, until the user says which is meant.

import { editionKey, editionOf } from "./forms/editions.js";
import { bind, shapeAt } from "./forms/form.js";
import { app } from "./server.js";
import { asList, asText, at } from "./values.js";

/** The values that replace the map's, and hold for one place alone. */
export const STATED = ["ag", "zone", "type", "ss", "s1", "sds", "sd1", "tl"];

const PORTUGUESE_CODE = "ec8:pt";
// Two numbers, or the start of one with a sign or decimals. A town's official code is digits alone.
const COORDINATES = /\d\D+\d|^[-−+(]|^\d+[.,°]/;

// The full label of each text that is known to name one town, so that "Rio Branco" is "Rio Branco, AC".
const labelsByText = new Map();

/** Return the family of a code, such as "ec8". Within one, a class means the same. */
export function familyOf(code) {
  return asText(code).split(":")[0];
}

/** Return "BR" or "PT" for a code that has zones in one country only, and else null. */
function countryOf(code) {
  if (code === PORTUGUESE_CODE) return "PT";
  if (familyOf(code) === familyOf(app.setup.shipped[0])) return "BR";
  return null;
}

/** Remember that a text names this town and no other. */
export function learnName(text, town) {
  labelsByText.set(text, town.label);
}

/** The site of a step. `keyOf` turns a name such as "soil" into the step's key for it. */
export class SiteDraft {
  constructor(step, keyOf) {
    this.step = step;
    this.keyOf = keyOf;
    this.codeKey = editionKey(step);
    // The flag is --log, and the file's key is logs.
    this.logsKey = step.form.file ? keyOf("logs") : keyOf("log");
  }

  /** Return the binding of one of the site's values. */
  bind(name) {
    return bind(this.step, this.keyOf(name));
  }

  /** The edition of the code, or "" if none is chosen. */
  get code() {
    return bind(this.step, this.codeKey).get() === undefined ? "" : editionOf(this.step);
  }

  /** The town or the coordinates, as text. */
  get where() {
    const town = asList(this.bind("place").get()).join(" ");
    return town || asText(this.bind("at").get()) || asText(this.#aside("asked").get());
  }

  /** The key under which `where` is kept. */
  get whereKey() {
    const isPoint = this.bind("place").get() === undefined && this.bind("at").get() !== undefined;
    return this.keyOf(isPoint ? "at" : "place");
  }

  get hasLogs() {
    return asList(bind(this.step, this.logsKey).get()).length > 0;
  }

  /** The other place for which the soil and the logs were given, or undefined if they need no confirming. */
  get groundOf() {
    return this.#hasGround ? this.#aside("groundOf").get() : undefined;
  }

  confirmGround() {
    this.#aside("groundOf").set(undefined);
  }

  /**
   * Move the site to a town or to coordinates.
   *
   * Return the stated values that are `left` behind, by name, and whether it `hasRestored` any of the new place.
   */
  moveTo(text) {
    const oldName = this.#placeName;
    this.#writeWhere(text);
    const newName = this.#placeName;
    const hasMoved = newName !== oldName;
    if (this.groundOf === newName || !this.#hasGround) {
      this.confirmGround();
    } else if (hasMoved && this.groundOf === undefined) {
      this.#aside("groundOf").set(oldName);
    }

    // A typed name may be found to be an earlier place's only now, so values can come back without a move.
    if (!hasMoved && this.#hasStated) return { left: {}, hasRestored: false };
    const bindings = Object.fromEntries(STATED.map((name) => [name, this.bind(name)]));
    const left = exchange(bindings, this.#aside("byPlace"), oldName, newName);
    return { left, hasRestored: this.#hasStated };
  }

  /** Take the name out of the site until the user says in which country it is, so that no result stands on it. */
  holdForAnswer() {
    this.#aside("asked").set(this.where);
    this.bind("place").set(undefined);
  }

  /** Return the code to use in a country: the present one if it serves there, else the last one used there. */
  codeIn(country) {
    const servesAnywhere = this.code !== "" && countryOf(this.code) === null;
    if (servesAnywhere || countryOf(this.code) === country) return this.code;
    if (country === "PT") return PORTUGUESE_CODE;
    return this.#aside("codes.BR").get() ?? app.setup.shipped[0];
  }

  /** Choose a code. Return the classes that mean another thing under it, and were set aside, by key. */
  chooseCode(code) {
    const oldCode = this.code;
    bind(this.step, this.codeKey).set(code || undefined);
    if (countryOf(oldCode) === "BR") this.#aside("codes.BR").set(oldCode);
    // With no code, the commands take the Brazilian one, unless the place is in Portugal.
    const oldFamily = familyOf(oldCode || this.#impliedCode);
    const newFamily = familyOf(code || this.#impliedCode);
    if (oldFamily === newFamily) return {};

    const keys = [this.keyOf("soil"), this.#besideCode("use"), this.#besideCode("system")];
    for (const name of ["q", "r", "omega0", "cd"]) {
      if (this.#declares(this.#besideCode(name))) keys.push(this.#besideCode(name));
    }
    const bindings = Object.fromEntries(keys.map((key) => [key, bind(this.step, key)]));
    return exchange(bindings, this.#aside("byFamily"), oldFamily, newFamily);
  }

  get #impliedCode() {
    return this.#placeName.endsWith(", Portugal") ? PORTUGUESE_CODE : app.setup.shipped[0];
  }

  get #placeName() {
    return labelsByText.get(this.where) ?? this.where;
  }

  get #hasStated() {
    return STATED.some((name) => this.bind(name).get() !== undefined);
  }

  get #hasGround() {
    return this.hasLogs || this.bind("soil").get() !== undefined;
  }

  #aside(path) {
    return at(this.step.draft.aside, `site.${path}`);
  }

  #besideCode(name) {
    return this.step.form.code_key.replace(/code$/, name);
  }

  #declares(key) {
    return Boolean(shapeAt(this.step, key));
  }

  #writeWhere(text) {
    const isPoint = COORDINATES.test(text);
    let town = isPoint ? undefined : text || undefined;
    if (town && shapeAt(this.step, this.keyOf("place")).kind === "several") town = [town];
    this.bind("place").set(town);
    this.bind("at").set(isPoint ? text : undefined);
    this.#aside("asked").set(undefined);
  }
}

/**
 * Put the values of some bindings on a shelf under `oldName`, and give them what it holds under `newName`.
 *
 * Return the values that were put away. The shelf is a list of `{ name, values }`, as a name may be any text.
 */
function exchange(bindings, shelfBinding, oldName, newName) {
  const shelf = shelfBinding.get() ?? [];
  const returning = shelf.find((entry) => entry.name === newName)?.values ?? {};
  const leaving = {};
  for (const [name, binding] of Object.entries(bindings)) {
    if (binding.get() !== undefined) leaving[name] = binding.get();
    if (name in leaving || name in returning) binding.set(returning[name]);
  }
  const kept = shelf.filter((entry) => entry.name !== newName && entry.name !== oldName);
  if (Object.keys(leaving).length > 0) kept.push({ name: oldName, values: leaving });
  shelfBinding.set(kept.length > 0 ? kept : undefined);
  return leaving;
}
