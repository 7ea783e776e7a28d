// The row of each control point and traced line, and the faults that belong in it.
//
// A point has the number of its row in its table, as in the result's figure. Lines count from 1.
// `page` has the `step`, its `tables` and its `picture`, and the functions `edit` and `look`.

import { button, el, hint, iconButton } from "../dom.js";
import { field, input, select } from "../fields.js";
import { placeInput } from "../place.js";
import { number, t } from "../server.js";
import { agText, isKnown } from "./digitise-picture.js";

const SIDES = ["north", "south", "east", "west", "inside", "outside"];
const ABOUT_SIDES = ["higher-side-needed", "side-unclear", "sides-disagree", "unknown-choice"];

function keyOf(flag, index) {
  return `${flag}[${index + 1}]`;
}

/** Return the binding of one cell of a point or line. */
function cellOf(page, flag, index, name) {
  return {
    key: `${keyOf(flag, index)}.${name}`,
    get: () => page.tables[flag].items()?.[index]?.[name],
    set: (text = "") => page.tables[flag].change((items) => Object.assign(items[index], { [name]: text })),
  };
}

function removeButton(title, remove) {
  return iconButton("×", t("digitise-remove", { name: title }), (event) => {
    // The second click of a double click would fall on the next row's button.
    if (event.detail > 1) return;
    const list = event.target.closest("ul").parentElement;
    list.focus({ preventScroll: true });
    remove();
  });
}

function itemRow(flag, index, title, head, ...fields) {
  const attributes = { class: "field", role: "group", "aria-label": title, tabindex: -1 };
  const group = el(
    "div",
    { ...attributes, "data-key": keyOf(flag, index) },
    el("div", { class: "clicked-head" }, el("strong", {}, title), head),
    fields,
  );
  return el("li", {}, group);
}

/** Return the row of a control point. */
export function pointRow(page, point, index) {
  const title = t("digitise-point", { number: point.row });
  const cell = (name) => cellOf(page, "points", index, name);
  const isMoving = page.step.view.moving === index;

  function move() {
    page.look({ mode: "points", moving: isMoving ? null : index });
    if (!isMoving) page.picture.focus();
  }

  const moveKey = `${keyOf("points", index)}:move`;
  const head = [
    el("span", { class: "residual", "data-row": point.row }),
    button(t("digitise-move"), move, {
      class: "small",
      "aria-pressed": String(isMoving),
      "data-key": moveKey,
    }),
    removeButton(title, () => {
      page.step.view.moving = null;
      page.edit("points", (points) => points.splice(index, 1));
    }),
  ];
  const fields = el(
    "div",
    { class: "clicked-fields" },
    field(t("digitise-longitude"), input(cell("lon"))),
    field(t("digitise-latitude"), input(cell("lat"))),
    field(t("digitise-seat"), placeInput(cell("place"))),
  );

  const remark = hint(t("digitise-name-only"));
  function showRemark() {
    remark.hidden = !(cell("place").get() && (cell("lon").get() || cell("lat").get()));
  }
  showRemark();
  fields.addEventListener("edit", showRemark);
  return itemRow("points", index, title, head, fields, remark);
}

/** Return the row of a traced line. */
export function lineRow(page, line, index) {
  const { view } = page.step;
  const title = t("digitise-line", { number: index + 1 });
  const cell = (name) => cellOf(page, "lines", index, name);
  const isTraced = view.mode === "lines" && view.line === index;

  function trace() {
    page.look({ mode: "lines", line: index });
    page.picture.focus();
  }

  const traceKey = `${keyOf("lines", index)}:trace`;
  const head = [
    el("span", {}, t("digitise-clicks", { count: line.clicks.length })),
    button(t("digitise-trace"), trace, {
      class: "small",
      "aria-pressed": String(isTraced),
      "data-key": traceKey,
    }),
    removeButton(title, () => {
      if (view.line > index) view.line -= 1;
      page.edit("lines", (lines) => lines.splice(index, 1));
    }),
  ];
  const ag = { ...cell("ag"), get: () => agText(line) };
  const sides = [["", t("digitise-side-found")], ...SIDES.map((side) => [side, t(`fit.${side}`)])];
  const fields = el(
    "div",
    { class: "clicked-fields" },
    field(t("digitise-ag"), input(ag, { inputmode: "decimal" })),
    field(t("fit.higher"), select(cell("higher"), sides)),
  );
  return itemRow("lines", index, title, head, fields);
}

function missOf(point) {
  if (!point) return "";
  const km = number(point.residual_km, 2);
  if (!point.used) return t("digitise-left-out", { km });
  if (point.leave_one_out_km === null) return t("digitise-residual", { km });
  return t("digitise-residuals", { km, without: number(point.leave_one_out_km, 2) });
}

/** Write by how much the fit misses each point. With no `answer`, rub that out. */
export function showResiduals(node, answer) {
  for (const cell of node.querySelectorAll(".residual")) {
    const point = answer?.extras.points.find(({ row }) => row === Number(cell.dataset.row));
    cell.textContent = missOf(point);
    cell.classList.toggle("unused", point?.used === false);
  }
}

/** Return the words for a field that is only waiting to be filled. */
function asking(name, words) {
  return { name, reason: t(words), is_blank: true };
}

function pointFault(point, { code, column }) {
  if (code === "point-repeated") return { reason: t("digitise-repeated") };
  if (!isKnown(point) && code === "empty-cell")
    return asking(point.lon ? "lat" : "lon", "digitise-needs-place");
  return { name: ["lon", "lat", "place"].find((name) => column?.toLowerCase().startsWith(name)) };
}

function lineFault(line, { code, column }) {
  if (code === "line-of-one-point") return asking(undefined, "digitise-needs-clicks");
  if (code === "higher-side-needed") return asking("higher", "digitise-needs-side");
  if (ABOUT_SIDES.includes(code)) return { name: "higher" };
  if (!column?.toLowerCase().startsWith("a")) return {};
  return line.ag ? { name: "ag" } : asking("ag", "digitise-needs-ag");
}

/** Return a fault of one of the two tables as one of its point or line. Most others stay as they are. */
function placedFault(tables, fault) {
  if (fault.code === "other-picture") return { ...fault, key: "other-picture", message: fault.bare_reason };
  if (fault.key === "--image" && fault.is_blank) {
    return { ...fault, reason: t("digitise-needs-picture"), message: t("digitise-needs-picture") };
  }
  const flag = Object.keys(tables).find((name) => fault.key === `--${name}`);
  const items = flag && tables[flag].items();
  if (!items) return fault;
  const index = fault.row ? items.findLastIndex((item) => item.row <= fault.row) : -1;
  if (index < 0) {
    const reason = items.length === 0 && flag === "points" ? t("digitise-needs-points") : fault.bare_reason;
    const is_blank = fault.is_blank || fault.code === "too-few-points";
    return { ...fault, key: flag, reason, is_blank, message: `${t(`fit.${flag}`)}: ${reason}` };
  }

  const item = items[index];
  const isPoint = flag === "points";
  const title = isPoint
    ? t("digitise-point", { number: item.row })
    : t("digitise-line", { number: index + 1 });
  const details = isPoint ? pointFault(item, fault) : lineFault(item, fault);
  const { name, reason = fault.bare_reason, is_blank = fault.is_blank } = details;
  const key = name ? `${keyOf(flag, index)}.${name}` : keyOf(flag, index);
  return { ...fault, key, reason, is_blank, message: `${title}: ${reason}` };
}

/** Return the faults, each at its point or line. One that all the clicks of a line share is said once. */
export function placedFaults(tables, faults) {
  const placed = faults.map((fault) => placedFault(tables, fault));
  return [...new Map(placed.map((fault) => [fault.message, fault])).values()];
}
