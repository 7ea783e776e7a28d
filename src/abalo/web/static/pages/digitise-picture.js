// The picture being digitised: its marks, and what a click or a drag does to them.
//
// `step.view` holds the `mode` ("points" or "lines"), the index of the `line` being traced, its `tool`,
// and the index of a point that is `moving` to the next click.

import { el, failure, fill, hint, svg } from "../dom.js";
import { app, t } from "../server.js";
import { pathOf, Viewport } from "../viewport.js";
import { digestOf } from "./digitise-tables.js";

// How near a mark the pointer must be to take it, in pixels of the screen.
const REACH_PX = 9;
const LEAST_SPAN = 20;

/** Return whether the user has said where on Earth a control point is. */
export function isKnown(point) {
  return Boolean(point.place || (point.lon && point.lat));
}

/** Return a line's ag with the language's decimal mark. */
export function agText(line) {
  return app.lang === "pt" ? line.ag.replace(".", ",") : line.ag;
}

function distance([x1, y1], [x2, y2]) {
  return Math.hypot(x2 - x1, y2 - y1);
}

function indexOfLeast(values) {
  return values.indexOf(Math.min(...values));
}

/** Return where a click goes among a line's clicks: in the place that lengthens the line least. */
function insertionIndex(clicks, click) {
  const detours = [distance(click, clicks[0])];
  for (let index = 1; index < clicks.length; index += 1) {
    const [before, after] = clicks.slice(index - 1);
    detours.push(distance(before, click) + distance(click, after) - distance(before, after));
  }
  detours.push(distance(clicks.at(-1), click));
  return indexOfLeast(detours);
}

function dot([cx, cy], className, radius) {
  return svg("circle", { class: className, cx, cy, r: radius });
}

function label([x, y], words) {
  return svg("text", { class: "label", x: x + 8, y: y - 8 }, words);
}

/** The picture with its marks. Its `node` goes on the page. */
export class Picture {
  node = el("div");
  #version = null;
  #viewport = null;
  #size = null;
  // The items as they are drawn. While a mark is dragged they are ahead of the tables.
  #shown = { points: [], lines: [] };

  /** `tables` has the two `ClickTable`s. `edit(flag, action)` changes one of them, as one step to undo. */
  constructor(step, tables, edit) {
    this.step = step;
    this.tables = tables;
    this.edit = edit;
  }

  /** Show the step's present picture and marks. */
  draw() {
    this.#shown = { points: this.tables.points.items() ?? [], lines: this.tables.lines.items() ?? [] };
    const name = this.step.draft.flags.image;
    const version = JSON.stringify([name, digestOf(this.step, "image")]);
    if (version !== this.#version) {
      this.#version = version;
      this.#viewport = null;
      fill(this.node, name && hint(t("digitise-opening")));
      if (name) this.#load(name, version);
    }
    this.#viewport?.draw();
  }

  /** Bring the picture into sight, and give it the keys. */
  focus() {
    this.#viewport?.canvas.focus({ preventScroll: true });
    this.node.scrollIntoView({ block: "nearest" });
  }

  async #load(name, version) {
    const image = new Image();
    try {
      image.src = URL.createObjectURL(await this.step.askFile("digitising/picture", { name }));
      await image.decode();
    } catch (refusal) {
      if (version === this.#version) fill(this.node, failure(refusal.message));
      return;
    }
    if (version === this.#version) this.#show(image);
  }

  #show({ src, width, height }) {
    const { view } = this.step;
    if (view.zoom?.version !== this.#version) view.zoom = { version: this.#version };
    this.#size = [width, height];
    this.#viewport = new Viewport({
      label: t("digitise-picture"),
      view: view.zoom,
      leastSpan: LEAST_SPAN,
      mostSpan: 3 * Math.max(width, height),
      ground: svg("image", { href: src, width, height }),
      marks: (toPixels) => this.#marks(toPixels),
      onpick: (point) => this.#pick(point),
      grab: (point) => this.#grab(point),
      takesWheel: true,
    });
    fill(this.node, this.#viewport.node);
    if (!view.zoom.span) this.#viewport.fit({ left: 0, top: 0, right: width, bottom: height });
  }

  #marks(toPixels) {
    const { view } = this.step;
    const lines = this.#shown.lines.map((line, index) => {
      const clicks = line.clicks.map(toPixels);
      const title = t("digitise-line", { number: index + 1 });
      const isActive = view.mode === "lines" && index === view.line;
      return svg(
        "g",
        { class: isActive ? "traced active" : "traced" },
        svg("path", { d: pathOf(clicks) }),
        isActive && clicks.map((click) => dot(click, "click", 3.5)),
        label(clicks[0], line.ag ? `${title}: ${agText(line)} g` : title),
      );
    });
    const points = this.#shown.points.map((point) => {
      const centre = toPixels(point.at);
      const ring = dot(centre, isKnown(point) ? "control" : "control unknown", 6);
      return [ring, dot(centre, "centre", 1), label(centre, point.row)];
    });
    return [lines, points];
  }

  /** Return a point as a pixel of the picture, to a tenth, or null if it is off the picture. */
  #pixelAt(point) {
    const isOnPicture = point.every((value, axis) => value >= 0 && value <= this.#size[axis]);
    return isOnPicture ? point.map((value) => Math.round(value * 10) / 10) : null;
  }

  /** Return the index of the nearest of some pixels, or -1 if none is within reach of `point`. */
  #reached(pixels, point) {
    const distances = pixels.map((pixel) => distance(pixel, point));
    const index = indexOfLeast(distances);
    return distances[index] * this.#viewport.pixelsPerUnit <= REACH_PX ? index : -1;
  }

  #reachedPoint(point) {
    const pixels = this.#shown.points.map(({ at }) => at);
    return this.#reached(pixels, point);
  }

  #pick(point) {
    const pixel = this.#pixelAt(point);
    if (!pixel) return;
    if (this.step.view.mode === "points") {
      this.#pickPoint(pixel);
    } else {
      this.#pickOnLine(pixel);
    }
  }

  #pickPoint(pixel) {
    const { view } = this.step;
    const index = view.moving;
    view.moving = null;
    if (this.#shown.points[index]) {
      this.edit("points", (points) => Object.assign(points[index], { at: pixel }));
    } else if (this.#reachedPoint(pixel) < 0) {
      this.edit("points", (points) => points.push({ at: pixel }));
    }
  }

  #pickOnLine(pixel) {
    const { view } = this.step;
    const line = this.#shown.lines[view.line];
    if (!line) {
      view.line = this.#shown.lines.length;
      view.tool = "extend";
      this.edit("lines", (lines) => lines.push({ clicks: [pixel] }));
    } else if (view.tool === "erase") {
      const index = this.#reached(line.clicks, pixel);
      if (index >= 0) this.edit("lines", (lines) => eraseClick(lines, view.line, index));
    } else {
      const index = view.tool === "insert" ? insertionIndex(line.clicks, pixel) : line.clicks.length;
      this.edit("lines", (lines) => lines[view.line].clicks.splice(index, 0, pixel));
    }
  }

  /** Return the point, or the click of the line being traced, that a drag from here moves. */
  #grab(point) {
    const { mode, line } = this.step.view;
    if (mode === "points") {
      const index = this.#reachedPoint(point);
      if (index < 0) return null;
      return this.#dragged(mode, (points, pixel) => Object.assign(points[index], { at: pixel }));
    }
    const index = this.#reached(this.#shown.lines[line]?.clicks ?? [], point);
    if (index < 0) return null;
    return this.#dragged(mode, (lines, pixel) => moveClick(lines[line].clicks, index, pixel));
  }

  #dragged(flag, put) {
    return {
      move: (point) => {
        put(this.#shown[flag], point);
        this.#viewport?.draw();
      },
      drop: (point) => {
        const pixel = this.#pixelAt(point);
        if (pixel) this.edit(flag, (items) => put(items, pixel));
        this.draw();
      },
      cancel: () => this.draw(),
    };
  }
}

/** Return whether a line ends at its first click. */
export function isRing(clicks) {
  return clicks.length > 2 && distance(clicks[0], clicks.at(-1)) === 0;
}

/** Move a click. A ring's two ends move together. */
function moveClick(clicks, index, pixel) {
  if (index === 0 && isRing(clicks)) clicks[clicks.length - 1] = pixel;
  clicks[index] = pixel;
}

/** Remove a click. A ring stays closed, and a line goes with its last click. */
function eraseClick(lines, lineIndex, index) {
  const { clicks } = lines[lineIndex];
  if (index === 0 && isRing(clicks)) clicks[clicks.length - 1] = clicks[1];
  clicks.splice(index, 1);
  if (clicks.length === 0) lines.splice(lineIndex, 1);
}
