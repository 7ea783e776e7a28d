// The control points and the lines that were clicked. Rows are numbered as in the tables that the job reads.

import { el, iconButton } from "../dom.js";
import { input, select } from "../fields.js";
import { placeInput } from "../place.js";
import { number, t } from "../server.js";
import { at } from "../values.js";

// Row 1 holds the headings.
export const FIRST_ROW = 2;
const SIDES = ["north", "south", "east", "west", "inside", "outside"];

export const isKnown = (point) => Boolean(point.place || (point.lon && point.lat));
export const isTraced = (line) => line.clicks.length > 1;

/** The row of each line's first click, and one past the last. */
export const firstRows = (lines) => lines.reduce((rows, line) => [...rows, rows.at(-1) + (isTraced(line) ? line.clicks.length : 0)], [FIRST_ROW]);

function grid(titles, rows) {
  const head = el("tr", {}, titles.map((title) => el("th", { scope: "col" }, title)), el("td"));
  return rows.length > 0 && el("div", { class: "grid open" }, el("table", {}, el("thead", {}, head), el("tbody", {}, rows)));
}

export function pointTable(points, remove) {
  const titles = [t("fit.row"), t("seat"), t("longitude"), t("latitude"), `${t("fit.residual")} (km)`, `${t("fit.without")} (km)`];
  const line = (point, index) => {
    const row = index + FIRST_ROW;
    const bind = (key) => at(point, key, `points[${row}].${key}`);
    const labelled = (column) => ({ "aria-label": t("cell", { column, row }) });
    return el(
      "tr",
      { "data-row": row },
      el("th", { scope: "row" }, row),
      el("td", {}, placeInput(bind("place"), undefined, { ...labelled(t("seat")), class: "words" })),
      el("td", {}, input(bind("lon"), labelled(t("longitude")))),
      el("td", {}, input(bind("lat"), labelled(t("latitude")))),
      el("td", { class: "residual" }),
      el("td", { class: "residual" }),
      el("td", {}, iconButton("×", t("remove-row", { row }), () => remove(index))),
    );
  };
  return grid(titles, points.map(line));
}

/** `fitted` are the job's points, or none while there is no fit. */
export function showResiduals(node, fitted) {
  for (const line of node.querySelectorAll("tr[data-row]")) {
    const point = fitted.find((one) => one.row === Number(line.dataset.row));
    const [residual, without] = line.querySelectorAll(".residual");
    const km = (value) => (value == null ? "–" : number(value, 2));
    residual.textContent = km(point?.residual_km);
    without.textContent = point?.used === false ? t("fit.unused") : km(point?.leave_one_out_km);
    line.classList.toggle("marked", point?.used === false);
  }
}

export function lineTable(state, redraw, remove) {
  const rows = firstRows(state.lines);
  const sides = [["", t("side-found")], ...SIDES.map((side) => [side, t(`fit.${side}`)])];
  const line = (one, index) => {
    const row = index + 1;
    const bind = (key) => at(one, key, `lines[${row}].${key}`);
    const labelled = (column) => ({ "aria-label": t("of-line", { column, row }) });
    function onchange() {
      Object.assign(state, { active: index, mode: "lines" });
      redraw();
    }
    const active = { type: "radio", name: "line", checked: index === state.active, onchange, "data-key": `active-${row}`, ...labelled(t("tracing")) };
    return el(
      "tr",
      {},
      el("td", {}, el("input", active)),
      el("td", {}, input(bind("ag"), labelled("ag (g)"))),
      el("td", {}, select(bind("higher"), sides, labelled(t("fit.higher")))),
      el("td", { class: "residual" }, isTraced(one) ? `${rows[index]}–${rows[row] - 1}` : t("needs-clicks")),
      el("td", {}, iconButton("×", t("remove-line", { row }), () => remove(index))),
    );
  };
  return grid([t("tracing"), "ag (g)", t("fit.higher"), t("line-rows")], state.lines.map(line));
}
