// The first page, which lists the projects, and the choice of what a new project or step does.

import { addressOf, NEW_STEP } from "../addresses.js";
import { actions, el, hint, task } from "../dom.js";
import { field } from "../fields.js";
import { dropZone, uploadAll } from "../files.js";
import { kindsOf, offerNext, waitingKinds } from "../offers.js";
import { app, ask, t, upload } from "../server.js";

// These come first, and the rest under their own heading.
const MAIN_COMMANDS = ["check", "import", "site", "screen", "zoning georeference"];

/** Return the choice of a command for a new step of `project`, or for a new project if that is undefined. */
function commandChoice(project) {
  const nameBox = el("input", { type: "text", "data-key": "new-name", maxlength: 200 });
  const kinds = project && waitingKinds();

  async function create(words, fromExample) {
    const made = await ask("create", { project, words, name: nameBox.value, from_example: fromExample });
    location.hash = addressOf(made.project, made.step);
  }

  function commandCard({ words, title, help, has_example: hasExample }) {
    const start = (label, fromExample, className) =>
      task(label, () => create(words, fromExample), { class: className, "aria-label": `${label}: ${title}` });
    return el(
      "li",
      { class: "card", "data-words": words },
      el("h3", {}, title),
      hint(help),
      actions(
        start(t("start-blank"), false, "primary"),
        hasExample && !kinds && start(t("start-example"), true),
      ),
    );
  }

  const offered = app.setup.commands.filter(
    ({ reads }) => !kinds || reads.some((kind) => kinds.includes(kind)),
  );
  const main = MAIN_COMMANDS.flatMap((words) => offered.filter((command) => command.words === words));
  const others = offered.filter((command) => !main.includes(command));
  return [
    kinds && el("p", { class: "told" }, t("files-wait")),
    field(t("new-name"), nameBox),
    el("ul", { class: "tiles" }, main.map(commandCard)),
    others.length > 0 && el("h2", {}, t("studies")),
    el("ul", { class: "tiles" }, others.map(commandCard)),
  ];
}

/** Put the browser's files in a project. Open the step that they make, or else ask what they are for. */
async function openFiles(project, files) {
  const names = await uploadAll(files, (file) => upload(project, file));
  const { steps } = (await ask("projects")).find(({ id }) => id === project);
  const opened = steps.find((step) => names.includes(step.job_file));
  if (!opened) {
    const paths = names.map((name) => `${project}/${name}`);
    offerNext(paths, kindsOf(names[0]));
  }
  let step = opened?.id ?? NEW_STEP;
  if (!opened && kindsOf(names[0]).join() === "foreign-model") {
    ({ step } = await ask("create", { project, words: "import" }));
  }
  const address = addressOf(project, step);
  if (location.hash === address) dispatchEvent(new Event("hashchange"));
  location.hash = address;
}

async function openFilesAsProject(files) {
  const main = files.find((file) => /\.toml$/i.test(file.name)) ?? files[0];
  const name = main.webkitRelativePath?.split("/")[0] || main.name.replace(/\.[^.]*$/, "");
  const { project } = await ask("create", { name });
  await openFiles(project, files);
}

function projectTile(project) {
  const kinds = [...new Set(project.steps.map((step) => step.kind))];
  return el(
    "li",
    { class: "card" },
    el("h3", {}, el("a", { href: addressOf(project.id) }, project.title)),
    hint(kinds.join(" · ") || t("no-steps")),
    project.title !== project.folder && hint(t("in-folder", { folder: project.folder })),
  );
}

/** Return the first page: its `nodes`, and `takeFiles`, which gets the files that are dropped on it. */
export function projectsPage(projects, messages) {
  const list = el("ul", { class: "tiles projects" }, projects.map(projectTile));
  const nodes = el(
    "div",
    { class: "sheet" },
    messages.map((words) => el("p", { class: "told", role: "status" }, words)),
    el("h2", {}, t("projects")),
    hint(t("projects-help", { folder: app.setup.folder })),
    projects.length > 0 ? list : el("p", {}, t("no-projects")),
    dropZone(t("drop-project"), openFilesAsProject, { folders: true }),
    el("h2", {}, t("new-project")),
    commandChoice(),
  );
  return { nodes, takeFiles: openFilesAsProject };
}

/** Return the page that adds a step to a project. */
export function newStepPage(project) {
  const nodes = el(
    "div",
    { class: "sheet" },
    el("h2", {}, t("add-step")),
    hint(t("add-step-help")),
    commandChoice(project),
  );
  return { nodes, takeFiles: (files) => openFiles(project, files) };
}
