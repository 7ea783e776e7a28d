// A drawing to move, zoom and click, by mouse, touch or keyboard. A point is [x, y], with y downwards.

import { el, fill, iconButton, svg } from "./dom.js";
import { t } from "./server.js";

// A press that moves less than this is a click.
const DRAG_PX = 5;
const KEY_STEP_PX = 20;
const FINE_KEY_STEP_PX = 1;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// What each zoom multiplies the span by.
const ZOOM_IN = 0.5;
const ZOOM_OUT = 2;
const WHEEL_IN = 0.8;
const WHEEL_OUT = 1.25;

/** A window on a drawing. Its `node` goes on the page. */
export class Viewport {
  // Where the pointer last was since it was pressed, whether it has dragged, and the mark that it holds.
  #press = null;
  // The point that was just pressed and let go, until the browser says whether that was a second click.
  #clicked = null;

  /**
   * `view` holds the centre `x`, `y` and the `span` of the height, in the drawing's units, and is changed in place.
   * The span stays between `leastSpan` and `mostSpan`.
   * `ground` is what grows with the zoom. `marks(toPixels, isInView)` gives what is drawn over it at a fixed size.
   * `onpick` gets the point that is clicked, once for a double click.
   * `grab(point)` may give a mark to drag in place of the drawing: `{ move(point), drop(point), cancel() }`.
   * With `takesWheel`, the wheel zooms even while the focus is elsewhere.
   */
  constructor({
    label,
    view,
    leastSpan,
    mostSpan,
    ground,
    marks,
    onpick,
    grab = () => null,
    takesWheel = false,
  }) {
    this.view = view;
    this.leastSpan = leastSpan;
    this.mostSpan = mostSpan;
    this.marks = marks;
    this.onpick = onpick;
    this.grab = grab;
    this.takesWheel = takesWheel;
    this.ground = svg("g", {}, ground);
    this.overlay = svg("g");

    const keysHelp = t("viewport-keys");
    const attributes = { tabindex: 0, role: "application", "aria-label": `${label}. ${keysHelp}` };
    this.canvas = svg("svg", attributes, this.ground, this.overlay);
    const tools = el(
      "div",
      { class: "tools" },
      iconButton("+", t("zoom-in"), () => this.#zoom(ZOOM_IN)),
      iconButton("−", t("zoom-out"), () => this.#zoom(ZOOM_OUT)),
    );
    const sight = el("span", { class: "sight" });
    this.node = el(
      "div",
      { class: "viewport" },
      this.canvas,
      sight,
      el("p", { class: "keys" }, keysHelp),
      tools,
    );

    this.canvas.addEventListener("pointerdown", (event) => this.#onPointerDown(event));
    this.canvas.addEventListener("pointermove", (event) => this.#onPointerMove(event));
    this.canvas.addEventListener("pointerup", (event) => this.#onPointerUp(event));
    this.canvas.addEventListener("pointercancel", () => this.#onPointerCancel());
    this.canvas.addEventListener("click", (event) => this.#onClick(event));
    this.canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    this.canvas.addEventListener("keydown", (event) => this.#onKeyDown(event));
    new ResizeObserver(() => this.draw()).observe(this.node);
  }

  /** Show the whole of a box. */
  fit({ left, top, right, bottom }) {
    // Off the page the node has no size, and the quotient is not a number.
    const spanForWidth = ((right - left) * this.node.clientHeight) / this.node.clientWidth || 0;
    this.view.x = (left + right) / 2;
    this.view.y = (top + bottom) / 2;
    this.view.span = Math.max(bottom - top, spanForWidth);
    this.draw();
  }

  /** Place the ground for the present view, and draw the marks again. */
  draw() {
    const { width, height } = this.canvas.getBoundingClientRect();
    if (!height || !this.view.span) return;
    const scale = this.pixelsPerUnit;
    const toPixels = ([x, y]) => [
      width / 2 + (x - this.view.x) * scale,
      height / 2 + (y - this.view.y) * scale,
    ];
    const isInView = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
    this.ground.setAttribute("transform", `translate(${toPixels([0, 0])}) scale(${scale})`);
    fill(this.overlay, this.marks(toPixels, isInView));
  }

  /** How many pixels of the screen one unit of the drawing takes. */
  get pixelsPerUnit() {
    return this.node.clientHeight / this.view.span;
  }

  get #centre() {
    return [this.view.x, this.view.y];
  }

  /** Return the point of the drawing that is under the pointer. */
  #pointOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const rightPx = event.clientX - box.x - box.width / 2;
    const downPx = event.clientY - box.y - box.height / 2;
    return [this.view.x + rightPx / this.pixelsPerUnit, this.view.y + downPx / this.pixelsPerUnit];
  }

  #move(rightPx, downPx) {
    this.view.x += rightPx / this.pixelsPerUnit;
    this.view.y += downPx / this.pixelsPerUnit;
    this.draw();
  }

  /** Multiply the span by `factor`, and keep one point where it is on the screen. */
  #zoom(factor, [fixedX, fixedY] = this.#centre) {
    const span = Math.min(Math.max(this.view.span * factor, this.leastSpan), this.mostSpan);
    const ratio = span / this.view.span;
    this.view.span = span;
    this.view.x = fixedX + (this.view.x - fixedX) * ratio;
    this.view.y = fixedY + (this.view.y - fixedY) * ratio;
    this.draw();
  }

  #onPointerCancel() {
    this.#press?.mark?.cancel();
    this.#press = null;
  }

  #onPointerDown(event) {
    const isMainButton = event.button === 0 && event.isPrimary;
    this.#onPointerCancel();
    if (!isMainButton) return;
    const mark = this.grab(this.#pointOf(event));
    this.#press = { x: event.clientX, y: event.clientY, hasDragged: false, mark };
    this.canvas.setPointerCapture(event.pointerId);
  }

  #onPointerMove(event) {
    const { clientX: x, clientY: y } = event;
    const press = this.#press;
    if (!press) return;
    if (!press.hasDragged && Math.hypot(x - press.x, y - press.y) < DRAG_PX) return;
    if (press.mark) {
      press.mark.move(this.#pointOf(event));
    } else {
      this.#move(press.x - x, press.y - y);
    }
    this.#press = { ...press, x, y, hasDragged: true };
  }

  #onPointerUp(event) {
    const press = this.#press;
    this.#press = null;
    this.#clicked = press && !press.hasDragged ? this.#pointOf(event) : null;
    if (press?.hasDragged) press.mark?.drop(this.#pointOf(event));
  }

  #onClick(event) {
    if (this.#clicked && event.detail <= 1) this.onpick(this.#clicked);
    this.#clicked = null;
  }

  #onWheel(event) {
    // Until it is clicked, the wheel scrolls the page past it.
    if (!this.takesWheel && document.activeElement !== this.canvas && !event.ctrlKey) return;
    event.preventDefault();
    this.#zoom(event.deltaY > 0 ? WHEEL_OUT : WHEEL_IN, this.#pointOf(event));
  }

  #onKeyDown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (ARROWS[event.key]) {
      const [right, down] = ARROWS[event.key];
      const stepPx = event.shiftKey ? FINE_KEY_STEP_PX : KEY_STEP_PX;
      this.#move(right * stepPx, down * stepPx);
    } else if (event.key === "+" || event.key === "=") {
      this.#zoom(ZOOM_IN);
    } else if (event.key === "-") {
      this.#zoom(ZOOM_OUT);
    } else if (event.key === "Enter") {
      if (!event.repeat) this.onpick(this.#centre);
    } else {
      return;
    }
    event.preventDefault();
  }
}

/** Return the SVG path through some points. */
export function pathOf(points) {
  return `M${points.join("L")}`;
}
