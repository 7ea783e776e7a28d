// The side of a page that shows a job's document, its refusal, and its downloads.

import { button, el, fill, rendered } from "./dom.js";
import { downloads } from "./downloads.js";
import { controlFor, flag, inFormWords, isUnfilled, rewordNotes, unflag } from "./flagging.js";
import { Refusal, t } from "./server.js";
import { keep } from "./store.js";

const TYPING_MS = 90;
const FIGURES_AFTER_MS = 150;

export class Panel {
  #edits = 0;
  #isRunning = false;
  #timer;

  /** `locate` finds the control that a refusal is about, where its key does not. */
  constructor(page, form, { locate = () => null, filesOpen = false } = {}) {
    Object.assign(this, { page, form, locate, filesOpen });
    this.notice = el("div", { class: "notice", role: "alert" });
    this.body = el("div", { class: "outcome" });
    this.node = el("section", { class: "panel", id: "result", tabindex: -1, "aria-label": t("result") }, this.notice, this.body);
    this.status = el("div", { class: "status", role: "status", onclick: () => this.node.scrollIntoView() });
  }

  #enter(state) {
    this.node.dataset.state = this.status.dataset.state = state;
    this.body.inert = !["fresh", "empty"].includes(state);
  }

  /** `compute` gives a job's answer, or the words to show while there is nothing to compute. */
  follow(compute, onAnswer = () => {}) {
    const run = async () => {
      if (this.#isRunning) return;
      const edits = this.#edits;
      this.#isRunning = true;
      const outcome = await compute().catch((error) => error);
      this.#isRunning = false;
      if (!this.node.isConnected) return;
      if (edits !== this.#edits) return run();
      if (outcome instanceof Error) this.refuse(outcome);
      else if (typeof outcome === "string") this.invite(outcome);
      else this.show(outcome);
      onAnswer(outcome instanceof Error || typeof outcome === "string" ? null : outcome);
      keep();
    };
    const update = () => {
      this.#edits++;
      this.#enter("updating");
      clearTimeout(this.#timer);
      this.#timer = setTimeout(run, TYPING_MS);
    };
    this.form.addEventListener("edit", update);
    update();
  }

  #clear(state, status = "") {
    unflag(this.form);
    fill(this.notice);
    fill(this.status, status);
    this.#enter(state);
  }

  invite(words) {
    this.#clear("empty");
    fill(this.body, el("p", { class: "invitation" }, words));
  }

  /** The result on show is no longer that of the form. */
  outdate(...children) {
    this.#clear("outdated");
    fill(this.notice, children);
  }

  refuse(error) {
    if (!(error instanceof Refusal)) console.error(error);
    this.#clear("outdated");
    const control = error.where && (this.locate(error) ?? controlFor(this.form, error.where.key));
    const words = control ? flag(this.form, control, error) : inFormWords(error.message, this.form);
    const go = control && button(t("go-to-field"), () => control.focus());
    const isGentle = Boolean(control && isUnfilled(control, error));
    const title = t(isGentle ? "not-complete" : "no-result");
    document.querySelector("main").classList.toggle("gentle", isGentle);
    fill(this.notice, el("div", { class: "refusal" }, el("strong", {}, title), el("p", {}, words), go));
    fill(this.status, words);
    if (!this.body.querySelector(".document")) fill(this.body);
  }

  show(answer) {
    const content = rendered(answer.html);
    rewordNotes(content, this.form);
    const facts = [...content.querySelectorAll(".facts tr")].slice(1, 3).map(({ cells }) => `${cells[0].textContent}: ${cells[1].textContent}`);
    const verdict = content.querySelector("header + .callout strong")?.textContent ?? facts.join(" · ");
    const { bar, more } = downloads(this, answer.id);
    content.querySelector("header").append(bar);
    const waiting = this.#holdFigures(content);
    fill(this.body, content, more);
    this.#clear("fresh", verdict);
    makeScrollable(this.body);
    this.#loadFigures(waiting);
  }

  /** Until a figure is drawn, the last one of its name holds its place, dimmed. */
  #holdFigures(content) {
    const earlier = new Map([...this.body.querySelectorAll("figure")].map((one) => [one.dataset.name, one.firstChild]));
    return [...content.querySelectorAll("figure")].map((figure) => {
      const image = figure.firstChild;
      const address = image.getAttribute("src");
      image.setAttribute("src", earlier.get(figure.dataset.name)?.getAttribute("src") ?? "/static/blank.svg");
      figure.classList.add("waiting");
      return { figure, image, address };
    });
  }

  /** One at a time, so that the next edit never queues behind them. */
  async #loadFigures(waiting) {
    await new Promise((resolve) => setTimeout(resolve, FIGURES_AFTER_MS));
    for (const { figure, image, address } of waiting) {
      if (!figure.isConnected || this.node.dataset.state !== "fresh") return;
      await Object.assign(new Image(), { src: address }).decode().catch(() => {});
      image.src = address;
      figure.classList.remove("waiting");
    }
  }
}

/** A table that is wider than its place can be scrolled from the keyboard. */
export function makeScrollable(node) {
  for (const table of node.querySelectorAll(".table")) if (table.scrollWidth > table.clientWidth) table.tabIndex = 0;
}
