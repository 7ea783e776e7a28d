// The side of a page that shows a step's result, or why there is none.

import { addressOf } from "./addresses.js";
import { button, el, fill, pause, rendered, task } from "./dom.js";
import { downloads } from "./downloads.js";
import { t } from "./server.js";

const FIGURES_AFTER_MS = 250;
const MOST_FAULTS_LISTED = 12;

/**
 * The result beside a form.
 *
 * Its state, which the style sheet reads, is "fresh" (the result is that of the form), "updating" (an answer is
 * awaited), "outdated" (the result is not that of the form) or "empty" (there has been no result).
 */
export class Panel {
  #shownId = null;
  #waitingFigures = [];
  #isLoadingFigures = false;
  #noticeKey = null;

  /** `decorate(outcome, answer)` may add to each new result. */
  constructor(step, decorate) {
    this.step = step;
    this.decorate = decorate;
    this.notice = el("div", { class: "notice", role: "alert" });
    this.origins = el("div", { class: "origins" });
    this.body = el("div", { class: "outcome" });
    const attributes = { class: "panel", id: "result", tabindex: -1, "aria-label": t("result") };
    const mark = el("p", { class: "updating-mark" }, t("updating"));
    this.node = el("section", attributes, mark, this.notice, this.origins, this.body);
    this.status = el("div", { class: "status", role: "status", onclick: () => this.node.scrollIntoView() });
    this.expect();
  }

  /** Mark the result, and its downloads, as no longer known to be those of the form. */
  expect() {
    this.#enter("updating");
  }

  /** Show that the page is out of touch with the project, and so cannot vouch for any result. */
  showTrouble(words) {
    this.#enter("outdated");
    this.#showNotice(words, () => box("refusal", t("not-current"), el("p", {}, words)), words);
  }

  /** Show the step's news. `faults` are those that `showFaults` has put in the form. */
  show(faults) {
    const { news, answer } = this.step;
    if (answer && answer.id !== this.#shownId) this.#showAnswer(answer);
    const outdatedOrigins = news.origins.filter((origin) => !origin.is_current);
    const isFresh = news.is_current && outdatedOrigins.length === 0;
    const isBrief = Boolean(news.run?.is_short) && !news.stopped;
    if (news.mistakes === null && isBrief && this.step.form.is_quick) {
      this.expect();
      return;
    }
    if (isFresh) {
      this.#enter("fresh");
    } else {
      this.#enter(answer ? "outdated" : "empty");
    }
    const isRunning = Boolean(news.run) && !isBrief;
    const isGentle = faults.length > 0 && faults.every((fault) => fault.isBlank);
    const standing = { isFresh, isRunning, isGentle, outdatedOrigins, stopped: news.stopped };
    const key = JSON.stringify([standing, faults.map((fault) => fault.words), answer?.id, news.origins]);
    this.faults = faults;
    this.#showNotice(key, () => this.#noticeOf(standing), this.#headlineOf(standing));
    this.status.classList.toggle("gentle", isGentle || faults.length === 0);
    this.#loadFigures();
  }

  #showNotice(key, build, headline) {
    if (key === this.#noticeKey) return;
    this.#noticeKey = key;
    fill(this.notice, build());
    fill(this.origins, (this.step.news?.origins ?? []).map(originLine));
    fill(this.status, el("span", {}, headline));
  }

  #noticeOf({ isFresh, isRunning, isGentle, outdatedOrigins, stopped }) {
    const stopping = stopped && el("p", {}, stopped);
    if (isFresh) return stopping && box("refusal gentle", t("result-stands"), stopping);
    if (this.faults.length > 0) {
      const title = isGentle ? t("not-complete") : t("no-result");
      return box(isGentle ? "refusal gentle" : "refusal", title, this.#faultList());
    }
    const title = this.step.answer ? t("not-current") : t("not-run");
    if (isRunning) return box("refusal gentle", title, el("p", {}, t("is-running")));
    const titles = [...new Set(outdatedOrigins.map((origin) => origin.title))].join("; ");
    let reason = this.step.answer ? t("changed-since") : t("ready-to-run");
    if (titles) reason = t("earlier-outdated", { titles });
    const run = task(titles ? t("run-all") : t("run"), () => this.step.run(), { class: "primary" });
    return box("refusal gentle", title, stopping || el("p", {}, reason), el("div", {}, run));
  }

  #faultList() {
    const items = this.faults.slice(0, MOST_FAULTS_LISTED).map((fault) => {
      const goToField = () => this.#goToFault(fault.words);
      return el("li", {}, fault.control ? button(fault.words, goToField, { class: "link" }) : fault.words);
    });
    const restCount = this.faults.length - items.length;
    return [el("ul", {}, items), restCount > 0 && el("p", {}, t("more-faults", { count: restCount }))];
  }

  #goToFault(words) {
    // Each drawing of the form gives new controls, and turning a table's page draws it.
    const presentFault = () => this.faults.find((fault) => fault.words === words);
    presentFault().turnToRow();
    reveal(presentFault().control);
  }

  /** Return the one line that a narrow screen keeps in sight. */
  #headlineOf({ isFresh }) {
    if (this.faults.length > 0) return this.faults[0].words;
    if (!isFresh) return this.step.answer ? t("not-current") : t("not-run");
    const verdict = this.body.querySelector("header + .callout strong");
    if (verdict) return verdict.textContent;
    const factRows = [...this.body.querySelectorAll(".facts tr")].slice(1, 3);
    const facts = factRows.map(({ cells }) => `${cells[0].textContent}: ${cells[1].textContent}`);
    return facts.join(" · ") || t("result");
  }

  #showAnswer(answer) {
    const content = rendered(answer.html);
    const { bar, more } = downloads(this.step, answer);
    content.querySelector("header")?.append(bar);
    this.#waitingFigures = this.#holdFigures(content);
    fill(this.body, content, more);
    this.#shownId = answer.id;
    this.decorate?.(this.body, answer);
    requestAnimationFrame(() => makeScrollable(this.body));
  }

  #enter(state) {
    this.node.dataset.state = state;
    this.status.dataset.state = state;
    this.body.inert = state !== "fresh";
  }

  /** Let the last figure of each name hold its place, dimmed. Return the figures that wait to be drawn. */
  #holdFigures(content) {
    const earlierAddresses = new Map();
    for (const figure of this.body.querySelectorAll("figure")) {
      earlierAddresses.set(figure.dataset.name, figure.firstChild?.getAttribute("src"));
    }
    const waitingFigures = [];
    for (const figure of content.querySelectorAll("figure")) {
      const image = figure.firstChild;
      waitingFigures.push({ figure, image, address: image.getAttribute("src") });
      image.setAttribute("src", earlierAddresses.get(figure.dataset.name) ?? "/static/blank.svg");
      figure.classList.add("waiting");
    }
    return waitingFigures;
  }

  /** Load the figures one at a time, and only while no answer is awaited, so that an edit never queues behind them. */
  async #loadFigures() {
    if (this.#isLoadingFigures || this.#waitingFigures.length === 0) return;
    this.#isLoadingFigures = true;
    let shownId;
    while (this.#waitingFigures.length > 0 && this.node.isConnected) {
      if (shownId !== this.#shownId || this.node.dataset.state === "updating") {
        shownId = this.#shownId;
        await pause(FIGURES_AFTER_MS);
        continue;
      }
      const { figure, image, address } = this.#waitingFigures.shift();
      const preloaded = new Image();
      preloaded.src = address;
      await preloaded.decode().catch(() => {});
      image.src = address;
      figure.classList.remove("waiting");
    }
    this.#isLoadingFigures = false;
  }
}

function box(className, title, ...children) {
  return el("div", { class: className }, el("strong", {}, title), children);
}

function originLine(origin) {
  return el(
    "p",
    { class: origin.is_current ? "origin" : "origin outdated" },
    t("input-from", { name: origin.name.split("/").pop() }),
    " ",
    el("a", { href: addressOf(origin.project, origin.step) }, origin.title),
    !origin.is_current && ` (${t("outdated")})`,
  );
}

/** Bring a control into sight, opening the folds around it, and give it the focus. */
export function reveal(control) {
  let fold = control.closest("details");
  while (fold) {
    fold.open = true;
    fold = fold.parentElement.closest("details");
  }
  control.scrollIntoView({ block: "center" });
  control.focus({ preventScroll: true });
}

/** Let the keyboard scroll each table that is wider than its place. */
export function makeScrollable(node) {
  for (const table of node.querySelectorAll(".table")) {
    if (table.scrollWidth > table.clientWidth) table.tabIndex = 0;
  }
}
