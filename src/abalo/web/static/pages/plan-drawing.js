// The drawing of one storey's plan. `plan` is what the server's `describe_plan` gives, in metres.

import { svg } from "../dom.js";
import { number, t } from "../server.js";

// In pixels: the room for the axes' names and the bays' lengths, and that on the two other sides.
const NAMED_MARGIN = 46;
const BARE_MARGIN = 16;
const NAME_RADIUS = 11;
const NAME_OFFSET = 31;
const TALLEST = 300;
// A bay is drawn at least this long, so that a finger can hit it. The drawing scrolls if it must.
const SHORTEST_BAY = 30;
const LONGEST_SIDE = 4000;
const TARGET_WIDTH = 22;
const THINNEST_WALL = 6;
const THINNEST_COLUMN = 5;

function baysOf(axes) {
  return axes.slice(1).map((axis, index) => ({ start: axes[index].at, length: axis.at - axes[index].at }));
}

/** Return the drawing's size, its pixels to a metre, and `place`, which turns a point of the plan into pixels. */
function sheetFor(plan, availableWidth) {
  const sideX = plan.x_axes.at(-1).at;
  const sideY = plan.y_axes.at(-1).at;
  const margins = NAMED_MARGIN + BARE_MARGIN;
  const bayLengths = [...baysOf(plan.x_axes), ...baysOf(plan.y_axes)].map((bay) => bay.length);
  const fittingScale = Math.min((availableWidth - margins) / sideX, TALLEST / sideY);
  const clickableScale = Math.min(
    SHORTEST_BAY / Math.min(...bayLengths),
    LONGEST_SIDE / Math.max(sideX, sideY),
  );
  const scale = Math.max(fittingScale, clickableScale);
  return {
    scale,
    width: sideX * scale + margins,
    height: sideY * scale + margins,
    place: ([x, y]) => [NAMED_MARGIN + x * scale, BARE_MARGIN + (sideY - y) * scale],
  };
}

function axisName(name, x, y) {
  return [svg("circle", { cx: x, cy: y, r: NAME_RADIUS }), svg("text", { x, y, class: "axis-name" }, name)];
}

function letteredAxes(plan, sheet) {
  const nameY = sheet.place([0, 0])[1] + NAME_OFFSET;
  const axes = plan.x_axes.map((axis) => {
    const [x] = sheet.place([axis.at, 0]);
    return [svg("line", { x1: x, x2: x, y1: 0, y2: nameY }), axisName(axis.name, x, nameY)];
  });
  const lengths = baysOf(plan.x_axes).map((bay) => {
    const [x] = sheet.place([bay.start + bay.length / 2, 0]);
    return svg("text", { x, y: nameY - NAME_RADIUS - 2 }, number(bay.length, 2));
  });
  return [axes, lengths];
}

function numberedAxes(plan, sheet) {
  const nameX = NAMED_MARGIN - NAME_OFFSET;
  const axes = plan.y_axes.map((axis) => {
    const [, y] = sheet.place([0, axis.at]);
    return [svg("line", { x1: nameX, x2: sheet.width, y1: y, y2: y }), axisName(axis.name, nameX, y)];
  });
  const lengths = baysOf(plan.y_axes).map((bay) => {
    const [, y] = sheet.place([0, bay.start + bay.length / 2]);
    const transform = `translate(${nameX + NAME_RADIUS + 2} ${y}) rotate(-90)`;
    return svg("text", { transform }, number(bay.length, 2));
  });
  return [axes, lengths];
}

/** Return the rectangle between two points of the plan, made at least `least` pixels wide each way. */
function box(sheet, { start, end }, least, attributes) {
  const [left, bottom] = sheet.place(start);
  const [right, top] = sheet.place(end);
  const width = Math.max(right - left, least);
  const height = Math.max(bottom - top, least);
  const corner = { x: (left + right - width) / 2, y: (top + bottom - height) / 2 };
  return svg("rect", { ...corner, width, height, ...attributes });
}

function columnMark(sheet, column) {
  const [x, y] = sheet.place(column.at);
  const [width, height] = column.sides.map((side) => Math.max(side * sheet.scale, THINNEST_COLUMN));
  const rx = column.is_round ? width / 2 : 0;
  return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx, class: "column" });
}

/** Return a stretch of an axis as a box to tick: ticked, it is a wall. */
function stretchControl(sheet, stretch) {
  const isWall = stretch.wall !== null;
  const label = t("plan-wall-on", { name: stretch.name });
  const thickness = isWall && `: ${number(100 * stretch.wall, 1)} cm`;
  const attributes = {
    class: "stretch",
    role: "checkbox",
    tabindex: -1,
    "aria-checked": String(isWall),
    "aria-label": label,
    "data-stretch": stretch.name,
    "data-along": stretch.along,
    "data-key": `plan:${stretch.name}`,
  };
  return svg(
    "g",
    attributes,
    svg("title", {}, stretch.name, thickness),
    box(sheet, stretch, TARGET_WIDTH, { class: "target", rx: TARGET_WIDTH / 2 }),
    box(sheet, stretch, isWall ? Math.max(stretch.wall * sheet.scale, THINNEST_WALL) : 1.5, {
      class: "member",
    }),
  );
}

/** Return the drawing, as wide as `availableWidth` pixels if its bays can then still be hit. */
export function planDrawing(plan, availableWidth) {
  const sheet = sheetFor(plan, availableWidth);
  const label = t("plan-of", { storey: plan.storey, extent: plan.floor.name });
  return svg(
    "svg",
    { width: sheet.width, height: sheet.height, role: "group", "aria-label": label },
    svg("g", { class: "axes", "aria-hidden": "true" }, letteredAxes(plan, sheet), numberedAxes(plan, sheet)),
    box(sheet, plan.floor, 0, { class: "floor" }),
    plan.stretches.map((stretch) => stretchControl(sheet, stretch)),
    plan.columns.map((column) => columnMark(sheet, column)),
  );
}
