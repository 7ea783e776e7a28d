// The frame of the app: which page is shown, the language, and what every page shares.

import { addressOf, HOME, NEW_STEP, presentAddress } from "./addresses.js";
import { button, el, fill, pause, showDialog } from "./dom.js";
import { droppedFiles } from "./files.js";
import { migrate } from "./migration.js";
import { takeWaitingOffer } from "./offers.js";
import { saveLeftEdits } from "./outbox.js";
import { newStepPage, projectsPage } from "./pages/projects.js";
import { runList } from "./runs.js";
import { app, ask, t } from "./server.js";
import { Step } from "./step.js";
import { stepPage } from "./step-page.js";

const LANGUAGES = { pt: "Português", en: "English" };
const LANGUAGE_KEY = "abalo.lang";
const RUNS_EVERY_MS = 1000;

// The page on show, its step if it has one, and its list of runs.
let shown = {};
let drawCount = 0;
// What the next page must tell the user.
let messages = [];

/** Fetch the words and choices of a language. If that fails, the language stays as it was. */
async function loadLanguage(lang) {
  const earlierLang = app.lang;
  app.lang = lang;
  try {
    app.setup = await ask("setup");
  } catch (error) {
    app.lang = earlierLang;
    throw error;
  }
  document.documentElement.lang = lang;
}

/** Load the language that the user last chose; else Portuguese if the browser's is; else the server's. */
async function loadFirstLanguage() {
  const browserLang = navigator.language.startsWith("pt") ? "pt" : null;
  const preferredLang = JSON.parse(localStorage.getItem(LANGUAGE_KEY)) ?? browserLang;
  await loadLanguage(preferredLang ?? "en");
  if (!preferredLang && app.setup.lang !== app.lang) {
    await loadLanguage(app.setup.lang);
  }
}

function showFailure(error) {
  const close = button(t("close"), () => dialog.close());
  const dialog = showDialog("Abalo", el("p", {}, error.message), close);
}

function languageButton(lang) {
  async function choose() {
    await loadLanguage(lang);
    localStorage.setItem(LANGUAGE_KEY, JSON.stringify(lang));
    await draw();
    document.querySelector(`header [lang="${lang}"]`).focus();
  }
  const attributes = { lang, "aria-pressed": String(lang === app.lang) };
  return button(LANGUAGES[lang], () => choose().catch(showFailure), attributes);
}

/** Fill the header with the project's title and a link to each of its steps. */
function drawSteps(node, project, currentStep) {
  const link = (step, words) =>
    el("a", { href: addressOf(project.id, step), "aria-current": step === currentStep && "page" }, words);
  const stepLink = ({ id, title, kind }) =>
    link(id, [title, !title.startsWith(kind) && el("small", {}, kind)]);
  fill(node, project.steps.map(stepLink), link(NEW_STEP, `+ ${t("add-step")}`));
  node.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** Return the page that the address names, with its `title`, and any `project` and `step`. */
async function pageOfAddress() {
  const address = presentAddress();
  if (address.project && address.step && address.step !== NEW_STEP) {
    const step = await Step.open(address.project, address.step);
    const { title } = step.outline.steps.find(({ id }) => id === step.id);
    return { ...stepPage(step), title, project: step.outline, step };
  }
  const projects = await ask("projects");
  const project = projects.find(({ id }) => id === address.project);
  if (!project) return { ...projectsPage(projects, messages.splice(0)), title: t("projects") };
  if (address.step === NEW_STEP || project.steps.length === 0) {
    return { ...newStepPage(project.id), title: t("add-step"), project };
  }
  history.replaceState(null, "", addressOf(project.id, project.steps[0].id));
  return pageOfAddress();
}

/** Return the page of the address; or, if its project or step is gone, the first page, which says so. */
async function pageOrFirst() {
  try {
    return await pageOfAddress();
  } catch (error) {
    if (!["project-gone", "step-gone"].includes(error.code)) throw error;
    messages.push(error.message);
    history.replaceState(null, "", HOME);
    return pageOfAddress();
  }
}

function follow(step, stepsNode, runs) {
  let outlineKey = JSON.stringify(step.outline);
  step.addEventListener("news", () => {
    runs.show(step.trouble ? [] : step.news.runs);
    if (outlineKey === JSON.stringify(step.outline)) return;
    outlineKey = JSON.stringify(step.outline);
    drawSteps(stepsNode, step.outline, step.id);
  });
  for (const words of messages.splice(0)) step.tell(words);
  takeWaitingOffer(step);
  step.watch();
}

/** Draw the page that the address names after its "#". */
async function draw() {
  drawCount += 1;
  const thisDraw = drawCount;
  await shown.step?.flush();
  const page = await pageOrFirst();
  if (thisDraw !== drawCount) return;
  shown.step?.close();
  const runs = runList({ class: "runs" });
  shown = { ...page, runs };

  const stepsNode = el("nav", { "aria-label": t("steps") });
  const header = el(
    "header",
    { class: "top" },
    el("a", { class: "brand", href: HOME }, el("img", { src: "/static/icon.svg", alt: "" }), "Abalo"),
    page.project && el("a", { class: "home", href: HOME }, t("projects")),
    stepsNode,
    el("div", { class: "languages" }, Object.keys(LANGUAGES).map(languageButton)),
  );
  const className = page.step ? `step ${page.step.words.replace(" ", "-")}` : "plain";
  const main = el("main", { class: className }, el("h1", { tabindex: -1 }, page.title), page.nodes);
  document.title = `${page.title} · Abalo`;
  fill(document.body, header, runs.node, main, page.status);
  if (page.project) drawSteps(stepsNode, page.project, page.step?.id ?? NEW_STEP);
  page.draw?.();
  if (page.step) follow(page.step, stepsNode, runs);
}

/** Keep the list of runs up to date on the pages that watch no step. */
async function watchRuns() {
  while (true) {
    const { step, runs } = shown;
    if (!step) runs.show(await ask("runs").catch(() => []));
    await pause(RUNS_EVERY_MS);
  }
}

function hasFiles(event) {
  return event.dataTransfer?.types.includes("Files");
}

async function takeDrop(event) {
  if (!hasFiles(event)) return;
  event.preventDefault();
  try {
    const files = droppedFiles(event);
    if (files.length > 0) await shown.takeFiles(files);
  } catch (error) {
    showFailure(error);
  }
}

async function comeBack() {
  const { step } = shown;
  if (!step) return;
  step.watch();
  if (await step.loadFiles().catch(() => false)) step.redraw();
}

await loadFirstLanguage();
messages = [...(await migrate()), ...(await saveLeftEdits())];
await draw();
watchRuns();

addEventListener("hashchange", () =>
  draw().then(
    () => document.activeElement === document.body && document.querySelector("h1").focus(),
    showFailure,
  ),
);
addEventListener("keydown", (event) => document.querySelector("dialog[open]") || shown.onkeydown?.(event));
addEventListener("focus", comeBack);
addEventListener("pagehide", () => shown.step?.sendBeforeClosing());
addEventListener("beforeunload", (event) => shown.step?.wouldLoseWork && event.preventDefault());
addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
addEventListener("drop", takeDrop);
