// The page of a step: its form on one side, and its result on the other.

import { addressOf } from "./addresses.js";
import { actions, button, card, el, failure, fill, hint, refill, task } from "./dom.js";
import { dropZone, projectFileList, uploadAll } from "./files.js";
import { byPlaceInForm, showFaults, turnToKey } from "./forms/faults.js";
import { wholeForm } from "./forms/form.js";
import { kindsOf, offer } from "./offers.js";
import { buildingPage } from "./pages/building.js";
import { digitise } from "./pages/digitise.js";
import { importPage } from "./pages/import.js";
import { screening } from "./pages/screening.js";
import { site } from "./pages/site.js";
import { soil } from "./pages/soil.js";
import { Panel } from "./panel.js";
import { ask, t } from "./server.js";

// The commands that have a page of their own, by their words. Any other gets its form from its declaration.
const PAGES = {
  check: buildingPage,
  import: importPage,
  screen: screening,
  site,
  soil,
  "zoning georeference": digitise,
};
const MOST_NOTICES = 3;

/** Return the notices that a step's page shows until they are dismissed, or their own buttons are used. */
function notices(step) {
  const node = el("div", { class: "notices", "aria-live": "polite" });
  step.addEventListener("tell", ({ detail: { words, buttons, signal } }) => {
    const dismiss = button(t("dismiss"), () => {}, { class: "small" });
    const notice = el("div", { class: "told" }, el("p", {}, words), actions(buttons, dismiss));
    notice.addEventListener("click", (event) => event.target.closest("button") && notice.remove());
    for (const earlier of [...node.children]) {
      if (earlier.firstChild.textContent === notice.firstChild.textContent) earlier.remove();
    }
    signal.addEventListener("abort", () => notice.remove());
    node.append(notice);
    if (node.children.length > MOST_NOTICES) node.firstChild.remove();
  });
  // A notice is about an edit, and may be untrue once that is undone.
  step.addEventListener("travel", () => fill(node));
  return node;
}

/** Return the bar that stays at the top of a form. However tall it grows, the focus is never scrolled under it. */
function stickyBar(form, ...children) {
  const bar = el("div", { class: "sticky" }, children);
  const observer = new ResizeObserver(() => {
    for (const scroller of [form, document.documentElement]) {
      scroller.style.scrollPaddingTop = `calc(${bar.offsetHeight}px + 2rem)`;
    }
  });
  observer.observe(bar);
  return bar;
}

/** Return the job file's own text, to edit. */
function textCard(step) {
  function oninput() {
    step.draft.text = area.value;
    step.edit(area);
  }
  const attributes = { class: "source", "data-key": "text", "aria-label": t("as-text"), wrap: "off" };
  const area = el("textarea", { ...attributes, spellcheck: "false", oninput });
  area.value = step.draft.text;
  return card(
    step.jobFile,
    step.draft.data === null && hint(t("text-unread")),
    el("div", { class: "field" }, area),
  );
}

/** Return the page of a step: its `nodes`, and `takeFiles`, which gets the files that are dropped anywhere on it. */
export function stepPage(step) {
  const hasText = () => step.draft.text !== null;
  const isTextShown = () => hasText() && (step.view.isText || step.draft.data === null);
  // A job file of another kind, such as OpenQuake's, or a very large one, is run as it is.
  const hasNoForm = Boolean(step.form.file) && !hasText();
  if (hasNoForm) step.form = { ...step.form, file: null, replaces: {} };
  const page = (hasNoForm ? wholeForm : (PAGES[step.words] ?? wholeForm))(step);

  const panel = new Panel(step, page.decorate);
  const toolbar = el("div", { class: "actions toolbar" });
  const content = el("div", { class: "cards" });
  const filesPart = el("div");
  const form = el("div", { class: "form" });
  let mistakes = [];
  let faults = [];
  let toldAnswer;
  let toolbarKey;
  let filesKey;

  async function showText(isText) {
    await step.flush();
    // Until it is saved, an edit is in only one of the two views.
    if (!step.isSaved) throw new Error(t("not-saved"));
    step.view.isText = isText;
    if (!isText && step.draft.data === null) throw new Error(t("text-unread"));
    draw();
  }

  function viewTab(words, isText) {
    const attributes = { "aria-pressed": String(isTextShown() === isText), "data-key": `view-${isText}` };
    return task(words, () => showText(isText), attributes);
  }

  function savingWords() {
    if (step.isSaved) return t("saved");
    return step.trouble ? t("not-saved") : t("saving");
  }

  function drawToolbar() {
    const canUndo = step.canUndo || !step.isSaved;
    const canRun = !step.news?.run || step.news.run.is_short;
    savingMark.dataset.saved = String(step.isSaved);
    savingMark.classList.toggle("failure", !step.isSaved && Boolean(step.trouble));
    fill(savingMark, savingWords());
    undo.disabled = !canUndo;
    redo.disabled = !step.canRedo || !step.isSaved;
    run.disabled = !canRun;
    if (toolbarKey === isTextShown()) return;
    toolbarKey = isTextShown();
    const tabs =
      hasText() && el("div", { class: "tabs" }, viewTab(t("as-form"), false), viewTab(t("as-text"), true));
    refill(toolbar, tabs, savingMark, undo, redo, !step.form.is_quick && run);
  }

  const savingMark = el("span", { class: "saving" });
  const undo = button(t("undo"), () => step.travel("undo"), { "data-key": "undo" });
  const redo = button(t("redo"), () => step.travel("redo"), { "data-key": "redo" });
  const run = task(t("run"), () => step.run(), { class: "primary", "data-key": "run" });

  async function takeFiles(files) {
    const earlierIds = step.outline.steps.map((other) => other.id);
    const names = await uploadAll(files, (file) => step.upload(file));
    const { project } = await step.ask("step/open");
    const opened = project.steps.find((other) => names.includes(other.job_file) && other.id !== step.id);
    if (opened && !earlierIds.includes(opened.id)) {
      // A job file is a step of its own, so this step stays as it is.
      location.hash = addressOf(step.project, opened.id);
      return;
    }
    step.redraw();
    step.watch();
    // A file that the step already names, and lacked, needs no place.
    const awaited = mistakes.map((mistake) => mistake.file);
    const strangers = names.filter((name) => !awaited.includes(name));
    if (strangers.length > 0) offer(step, strangers, kindsOf(strangers[0]));
  }

  async function removeStep() {
    const { title } = step.outline.steps.find((other) => other.id === step.id);
    if (!confirm(t("remove-step-sure", { title }))) return;
    await step.flush();
    step.close();
    await ask("step/remove", { project: step.project, step: step.id });
    location.hash = addressOf(step.project);
  }

  function drawFiles() {
    const key = JSON.stringify([step.files, step.news?.used]);
    if (key === filesKey) return;
    filesKey = key;
    refill(filesPart, projectFileList(step, offer));
  }

  function markFaults() {
    const placed = page.placeFaults?.(mistakes) ?? mistakes;
    const listed = showFaults(form, isTextShown() ? [] : placed);
    const marks = placed.map((mistake, index) => ({
      words: mistake.message,
      control: null,
      ...listed[index],
      severity: mistake.severity,
      isBlank: mistake.is_blank,
      turnToRow: () => turnToKey(form, mistake.key),
    }));
    faults = marks.filter((mark) => mark.severity === "fault").sort(byPlaceInForm);
    panel.faults = faults;
  }

  /** Draw the form. If a fault of ours keeps it from being drawn, the file's text can still be edited. */
  function drawForm() {
    try {
      page.draw();
    } catch (error) {
      reportError(error);
      refill(content, failure(t("form-failed")), hasText() && textCard(step));
    }
  }

  function draw() {
    if (isTextShown()) {
      refill(content, textCard(step));
    } else {
      if (!page.node.isConnected) fill(content, hasNoForm && hint(t("no-form")), page.node);
      drawForm();
      if (panel.node.dataset.state === "fresh") tellAnswer(step.answer);
    }
    drawToolbar();
    drawFiles();
    markFaults();
  }

  function tellAnswer(answer) {
    if (answer === toldAnswer || isTextShown()) return;
    toldAnswer = answer;
    page.onAnswer?.(answer);
  }

  function expect() {
    panel.expect();
    drawToolbar();
  }

  function onSaving() {
    if (step.trouble) {
      panel.showTrouble(step.trouble.message);
    } else if (!step.isSaved) {
      panel.expect();
    }
    drawToolbar();
  }

  let originsKey;
  async function followFiles() {
    const key = JSON.stringify([step.news.origins, step.news.runs.length, step.news.used]);
    if (key === originsKey) return;
    originsKey = key;
    if (await step.loadFiles().catch(() => false)) step.redraw();
  }

  function onNews() {
    drawToolbar();
    if (step.trouble) {
      panel.showTrouble(step.trouble.message);
      tellAnswer(null);
      return;
    }
    const { news } = step;
    const isPending = news.mistakes === null && news.run?.is_short;
    const newMistakes = isPending ? mistakes : (news.mistakes ?? []);
    if (JSON.stringify(newMistakes) !== JSON.stringify(mistakes)) {
      mistakes = newMistakes;
      markFaults();
    }
    panel.show(faults);
    if (!isPending) tellAnswer(panel.node.dataset.state === "fresh" ? step.answer : null);
    drawFiles();
    if (!isPending) followFiles();
  }

  function onkeydown(event) {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const key = event.key.toLowerCase();
    if (key === "z" || key === "y") {
      step.travel(key === "z" && !event.shiftKey ? "undo" : "redo");
    } else if (key === "enter" && !step.form.is_quick) {
      run.click();
    } else if (key !== "s") {
      return;
    }
    event.preventDefault();
  }

  form.append(
    stickyBar(form, toolbar, notices(step)),
    content,
    card(t("project-files"), filesPart, dropZone(t("drop-files"), takeFiles, { folders: true })),
    actions(task(t("remove-step"), removeStep, { class: "small" })),
  );
  form.addEventListener("edit", (event) => step.edit(event.target));
  form.addEventListener("focusin", (event) => event.relatedTarget && step.endTyping());
  step.addEventListener("redraw", draw);
  step.addEventListener("saving", onSaving);
  step.addEventListener("travel", expect);
  step.addEventListener("news", onNews);

  const skip = button(t("skip"), () => panel.node.focus(), { class: "skip" });
  return { nodes: [skip, form, panel.node], status: panel.status, draw, takeFiles, onkeydown };
}
