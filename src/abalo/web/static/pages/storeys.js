// The table of storeys. It edits the building file's own list, and leaves alone the keys that it does not show.

import { actions, button, el, fill, hint, iconButton, refill } from "../dom.js";
import { edited, input, select } from "../fields.js";
import { app, ask, t } from "../server.js";
import { along, at, inUnit, isTable, split, withUnit } from "../values.js";

const UNITS = { length: ["m", "cm", "mm"], force: ["kN", "tf", "kgf"], mass: ["t", "kg"], stiffness: ["kN/m", "tf/m", "kN/mm"] };
const single = (name, dimension) => [{ id: name, name, dimension }];
const pair = (name, dimension) => ["x", "y"].map((axis) => ({ id: `${name}.${axis}`, name, dimension, axis }));
const COLUMNS = [
  single("name"),
  single("height", "length"),
  single("weight", "force"),
  single("mass", "mass"),
  pair("stiffness", "stiffness"),
  single("live_load", "force"),
  single("storage_load", "force"),
  ...["displacement", "edge_a", "edge_b", "plan", "eccentricity"].map((name) => pair(name, "length")),
  pair("wind_force", "force"),
  pair("wind_shear", "force"),
  single("repeat"),
].flat();
const USUAL = ["name", "height", "weight", "live_load", "repeat"];
const TAKE_OFF = ["slabs", "beams", "columns", "walls", "loads"];

/** A number, and above all its own unit, is never cut off. */
function widen(input) {
  if (!input.className) input.style.minWidth = `calc(${Math.max(input.value.length, 6)}ch + 0.8rem)`;
  return input;
}

const wordsOf = (name) => t(`column-${name.replace("_", "-")}`);
const titleOf = ({ name, axis }) => [wordsOf(name), axis].filter(Boolean).join(" ");

/** `remember` is called before a change that a keystroke cannot take back. */
export function storeyTable(state, remember) {
  const { data } = state;
  const storeys = () => data.storeys;
  const [grid, told] = [el("div"), el("div", { "aria-live": "polite" })];
  const node = el("div", {}, grid, told);

  const bareOf = ({ dimension }) => data.units?.[dimension] ?? (dimension === "length" ? "m" : "");

  const unitsOf = (column) => withUnit(UNITS[column.dimension], bareOf(column));

  function whole(column, index) {
    const binding = at(storeys()[index], column.name, `storeys[${index + 1}].${column.name}`);
    return column.axis ? along(binding, column.axis) : binding;
  }

  /** Until the user picks one, that of the column's first value. */
  function unitOf(column) {
    const own = storeys().map((_, index) => split(whole(column, index).get(), bareOf(column))[1].toLowerCase());
    const found = own.map((unit) => unitsOf(column).find((one) => one.toLowerCase() === unit)).find(Boolean);
    return (state.units[column.id] ??= found ?? (column.name.match(/displacement|edge/) ? "mm" : UNITS[column.dimension][0]));
  }

  const cell = (column, index) =>
    column.dimension ? inUnit(whole(column, index), () => unitOf(column), bareOf(column)) : whole(column, index);

  function shown() {
    const wanted = [...USUAL, ...(data.frame ? [] : ["stiffness"]), ...state.columns];
    return COLUMNS.filter(({ name }) => wanted.includes(name) || storeys().some((one) => name in one));
  }

  function change(action) {
    remember();
    action();
    // The count of storeys, and what else was only for information, may no longer hold.
    state.told = state.told?.filter(([severity]) => severity === "warning");
    draw();
    edited(node);
  }

  function heading(column) {
    if (!column.dimension) return el("th", { scope: "col" }, titleOf(column));
    function set(unit) {
      const typed = storeys().map((_, index) => cell(column, index).get());
      state.units[column.id] = unit;
      typed.forEach((text, index) => text && cell(column, index).set(text));
    }
    const binding = { key: `unit:${column.id}`, get: () => unitOf(column), set };
    const attributes = { "aria-label": t("unit-of", { name: titleOf(column) }), onchange: draw };
    return el("th", { scope: "col" }, titleOf(column), select(binding, unitsOf(column).map((one) => [one, one]), attributes));
  }

  /** The numbers of the storeys that each row stands for. */
  function numbers() {
    let top = 0;
    return storeys().map(({ repeat }) => {
      const first = top + 1;
      top += Math.max(Number.parseInt(repeat, 10) || 1, 1);
      return first === top ? `${first}` : `${first}–${top}`;
    });
  }

  function line(storey, index, columns, number) {
    const isTakenOff = TAKE_OFF.some((name) => name in storey) || Boolean(data.frame);
    const control = (column, place) =>
      input(cell(column, index), {
        oninput: ({ target }) => widen(target),
        "aria-label": t("cell", { column: titleOf(column), row: index + 1 }),
        class: column.name === "name" ? "words" : column.name === "repeat" ? "short" : null,
        placeholder: column.name === "repeat" ? "1" : isTakenOff && ["weight", "stiffness"].includes(column.name) ? t("take-off") : null,
        onpaste: (event) => onpaste(event, index, place),
        onkeydown: (event) => onkeydown(event, index, column),
      });
    const remove = () => change(() => storeys().splice(index, 1, ...(storeys().length > 1 ? [] : [{}])));
    return el(
      "tr",
      {},
      el("th", { scope: "row" }, number),
      columns.map((column, place) => el("td", {}, widen(control(column, place)))),
      el("td", {}, iconButton("×", t("remove-row", { row: index + 1 }), remove)),
    );
  }

  function add() {
    const { name, repeat, ...last } = storeys().at(-1);
    change(() => storeys().push(structuredClone(last)));
  }

  function onkeydown(event, index, column) {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = grid.querySelector(`[data-key="storeys[${index + step + 1}].${column.id}"]`);
    next?.focus();
    next?.select();
  }

  function onpaste(event, index, place) {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    paste(text, index, place);
  }

  /** What a paste did stays on show, through reloads, until it is dismissed or another replaces it. */
  function tell(notes = state.told ?? []) {
    state.told = notes;
    const line = ([severity, words]) => el("p", {}, severity === "warning" ? el("strong", {}, words) : words);
    fill(told, notes.length > 0 && el("div", { class: "told" }, notes.map(line), button(t("dismiss"), () => tell([]), { class: "small" })));
  }

  const fail = (words, ...more) => fill(told, el("div", { class: "failure" }, el("p", {}, words), more));
  const counted = () => ["info", t("storey-count", { count: numbers().at(-1).split("–").at(-1) })];

  /** Cells with headings replace the table. Others go in from the cell that has the focus, as in a spreadsheet. */
  async function paste(text, index, place, order) {
    try {
      replaceWith(await ask("building/paste", { text, order }));
    } catch (error) {
      const again = (key, way) => button(t(key), () => paste(text, index, place, way));
      if (error.code === "no-header") pasteCells(text.split(/\r\n|\r|\n/).map((one) => one.split("\t")), index, place);
      else if (error.code === "storey-order") fail(t("which-order"), actions(again("lowest-first", "bottom-up"), again("highest-first", "top-down")));
      else fail(error.message);
    }
  }

  function replaceWith(found) {
    const keys = (list) => new Set(list.flatMap(Object.keys));
    const lost = [...keys(storeys())].filter((key) => !keys(found.storeys).has(key) && !["name", "repeat"].includes(key));
    const names = new Set(lost.map((key) => (COLUMNS.some(({ name }) => name === key) ? wordsOf(key) : t("take-off-lost"))));
    change(() => ([data.storeys, state.units] = [found.storeys, {}]));
    tell([["info", t("pasted-table")], counted(), ...(names.size ? [["warning", t("columns-lost", { names: [...names].join(", ") })]] : []), ...found.notes]);
  }

  function pasteCells(rows, index, place) {
    const [columns, limit] = [shown().slice(place), app.setup.most_storeys];
    if (rows.some((one) => one.slice(columns.length).some((value) => value.trim()))) return fail(t("paste-too-wide"));
    if (index + rows.length > limit) return fail(t("paste-too-long", { limit }));
    change(() =>
      rows.forEach((values, offset) => {
        storeys()[index + offset] ??= {};
        values.slice(0, columns.length).forEach((value, at) => cell(columns[at], index + offset).set(value.trim()));
      }),
    );
    const doubts = {
      "rows-kept": rows.length > 1 && storeys().length > index + rows.length,
      "repeats-kept": rows.length > 1 && storeys().slice(index, index + rows.length).some(({ repeat }) => Number(repeat) > 1),
    };
    tell([["info", t("pasted-cells")], counted(), ...Object.keys(doubts).filter((key) => doubts[key]).map((key) => ["warning", t(key)])]);
  }

  function draw() {
    const [columns, labels] = [shown(), numbers()];
    const hidden = [...new Set(COLUMNS.map(({ name }) => name))].filter((name) => !columns.some((one) => one.name === name));
    const adding = { key: "add-column", get: () => "", set: (name) => state.columns.push(name) };
    const table = el(
      "table",
      {},
      el("thead", {}, el("tr", {}, el("th", { scope: "col" }, t("storey-number")), columns.map(heading), el("td"))),
      el("tbody", {}, storeys().map((storey, index) => line(storey, index, columns, labels[index]))),
    );
    tell();
    refill(
      grid,
      el("div", { class: "grid" }, table),
      actions(
        button(t("add-storey"), add, { "data-key": "add-storey" }),
        button(t("reverse"), () => change(() => storeys().reverse()), { "data-key": "reverse" }),
        select(adding, [["", t("add-column")], ...hidden.map((name) => [name, wordsOf(name)])], { "aria-label": t("add-column"), onchange: draw }),
      ),
      hint(t("storeys-help")),
    );
  }

  if (!Array.isArray(storeys()) || !storeys().length || !storeys().every(isTable)) {
    const start = () => change(() => (data.storeys = [{}]));
    fill(grid, hint(t("storeys-elsewhere")), actions(button(t("type-storeys"), start, { "data-key": "storeys" })));
  } else draw();
  node.addEventListener("input", () => {
    const labels = grid.querySelector("tbody") ? numbers() : [];
    grid.querySelectorAll("tbody th").forEach((one, index) => fill(one, labels[index]));
  });
  return node;
}
