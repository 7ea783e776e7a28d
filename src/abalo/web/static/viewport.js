// A drawing to move, zoom and click, by mouse, touch or keyboard.

import { el, fill, iconButton, svg } from "./dom.js";
import { t } from "./server.js";

const DRAG_PX = 5;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Viewport {
  /** `view` holds the centre `x`, `y` and the `span` of the height, and is changed in place.
   *
   * `marks` gives what is drawn over the `ground` at a fixed size, from a function that turns a point into pixels.
   */
  constructor({ label, view, spans, ground, marks, onpick }) {
    Object.assign(this, { view, spans, marks });
    this.ground = svg("g", {}, ground);
    this.overlay = svg("g");
    this.canvas = svg("svg", { tabindex: 0, role: "application", "aria-label": `${label}. ${t("viewport-keys")}` }, this.ground, this.overlay);
    const zoom = (sign, words, factor) => iconButton(sign, words, () => this.#zoom(factor));
    const tools = el("div", { class: "tools" }, zoom("+", t("zoom-in"), 0.5), zoom("−", t("zoom-out"), 2));
    this.node = el("div", { class: "viewport" }, this.canvas, el("span", { class: "sight" }), el("p", { class: "keys" }, t("viewport-keys")), tools);
    this.#listen(onpick);
    new ResizeObserver(() => this.draw()).observe(this.node);
  }

  get #scale() {
    return this.node.clientHeight / this.view.span;
  }

  #pointOf({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    return [this.view.x + (clientX - box.x - box.width / 2) / this.#scale, this.view.y + (clientY - box.y - box.height / 2) / this.#scale];
  }

  #move(x, y) {
    this.view.x += x / this.#scale;
    this.view.y += y / this.#scale;
    this.draw();
  }

  #zoom(factor, [x, y] = [this.view.x, this.view.y]) {
    const span = Math.min(Math.max(this.view.span * factor, this.spans[0]), this.spans[1]);
    const share = span / this.view.span;
    Object.assign(this.view, { span, x: x + (this.view.x - x) * share, y: y + (this.view.y - y) * share });
    this.draw();
  }

  #listen(onpick) {
    let held = null;
    const on = (name, handle) => this.canvas.addEventListener(name, handle, { passive: false });
    on("pointerdown", (event) => {
      held = event.button === 0 && event.isPrimary ? { x: event.clientX, y: event.clientY, hasMoved: false } : null;
      this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", ({ clientX: x, clientY: y }) => {
      if (!held || (!held.hasMoved && Math.hypot(x - held.x, y - held.y) < DRAG_PX)) return;
      this.#move(held.x - x, held.y - y);
      held = { x, y, hasMoved: true };
    });
    on("pointerup", (event) => {
      if (held && !held.hasMoved) onpick(this.#pointOf(event));
      held = null;
    });
    on("pointercancel", () => (held = null));
    on("wheel", (event) => {
      // Until it is clicked, the wheel scrolls the page past it.
      if (document.activeElement !== this.canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.#zoom(event.deltaY > 0 ? 1.25 : 0.8, this.#pointOf(event));
    });
    on("keydown", (event) => {
      const step = event.shiftKey ? 1 : 20;
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (KEYS[event.key]) this.#move(...KEYS[event.key].map((sign) => sign * step));
      else if (["+", "=", "-"].includes(event.key)) this.#zoom(event.key === "-" ? 2 : 0.5);
      else if (event.key === "Enter") onpick([this.view.x, this.view.y]);
      else return;
      event.preventDefault();
    });
  }

  /** Shows the whole of a box. */
  fit(left, top, right, bottom) {
    const span = Math.max(bottom - top, ((right - left) * this.node.clientHeight) / this.node.clientWidth || 0);
    Object.assign(this.view, { x: (left + right) / 2, y: (top + bottom) / 2, span });
    this.draw();
  }

  draw() {
    const { width, height } = this.canvas.getBoundingClientRect();
    if (!height || !this.view.span) return;
    const scale = this.#scale;
    const pixels = ([x, y]) => [width / 2 + (x - this.view.x) * scale, height / 2 + (y - this.view.y) * scale];
    const isInView = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
    this.ground.setAttribute("transform", `translate(${pixels([0, 0])}) scale(${scale})`);
    fill(this.overlay, this.marks(pixels, isInView));
  }
}

export const pathOf = (points) => `M${points.join("L")}`;
