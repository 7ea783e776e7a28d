// The table of storeys. It edits the building file's own list, and leaves alone the keys that it does not show.

import { actions, button, el, fill, hint, iconButton, refill } from "../dom.js";
import { edited, input, select } from "../fields.js";
import { app, ask, t } from "../server.js";
import { along, at, inUnit, isTable, split } from "../values.js";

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

const wordsOf = (name) => t(`column-${name.replace("_", "-")}`);
const titleOf = ({ name, axis }) => [wordsOf(name), axis].filter(Boolean).join(" ");

/** `remember` is called before a change that a keystroke cannot take back. */
export function storeyTable(state, remember) {
  const { data } = state;
  const storeys = () => data.storeys;
  const [grid, told] = [el("div"), el("div", { "aria-live": "polite" })];
  const node = el("div", {}, grid, told);

  const bareOf = ({ dimension }) => data.units?.[dimension] ?? (dimension === "length" ? "m" : "");

  function whole(column, index) {
    const binding = at(storeys()[index], column.name, `storeys[${index + 1}].${column.name}`);
    return column.axis ? along(binding, column.axis) : binding;
  }

  /** Until the user picks one, that of the column's first value. */
  function unitOf(column) {
    const own = storeys().map((_, index) => split(whole(column, index).get(), bareOf(column))[1].toLowerCase());
    const found = own.map((unit) => UNITS[column.dimension].find((one) => one.toLowerCase() === unit)).find(Boolean);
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
    return el("th", { scope: "col" }, titleOf(column), select(binding, UNITS[column.dimension].map((one) => [one, one]), attributes));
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
      columns.map((column, place) => el("td", {}, control(column, place))),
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

  /** Cells with headings replace the table. Others go in from the cell that has the focus, as in a spreadsheet. */
  async function paste(text, index, place, order) {
    const tell = (kind, words, ...more) => fill(told, el("div", { class: kind }, el("p", {}, words), more));
    try {
      const found = await ask("building/paste", { text, order });
      change(() => ([data.storeys, state.units] = [found.storeys, {}]));
      tell("told", t("pasted-table", { count: found.storeys.length }), found.notes.map((note) => el("p", {}, note)));
    } catch (error) {
      const again = (words, way) => button(words, () => paste(text, index, place, way));
      if (error.code === "storey-order") return tell("failure", t("which-order"), actions(again(t("lowest-first"), "bottom-up"), again(t("highest-first"), "top-down")));
      if (error.code !== "no-header") return tell("failure", error.message);
      const rows = text.split(/\r\n|\r|\n/).map((one) => one.split("\t"));
      const columns = shown().slice(place);
      if (rows.some((one) => one.slice(columns.length).some((value) => value.trim()))) return tell("failure", t("paste-too-wide"));
      const limit = app.setup.most_storeys;
      if (index + rows.length > limit) return tell("failure", t("paste-too-long", { limit }));
      change(() =>
        rows.forEach((values, offset) => {
          storeys()[index + offset] ??= {};
          values.slice(0, columns.length).forEach((value, at) => cell(columns[at], index + offset).set(value.trim()));
        }),
      );
      tell("told", t("pasted-cells", { count: rows.length }));
    }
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
    fill(told);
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
