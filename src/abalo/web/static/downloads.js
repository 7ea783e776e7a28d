// A result's report and files.

import { actions, button, el, failure, fill, hint, rendered, task } from "./dom.js";
import { chooseNextStep } from "./offers.js";
import { saveAs, t } from "./server.js";

/** Return a part that calls `load` for its content when it is first opened. It stays open through edits. */
function loadedOnOpening(step, key, title, load) {
  const body = el("div");

  async function ontoggle({ target }) {
    step.view[key] = target.open;
    if (!target.open || body.firstChild) return;
    fill(body, hint(t("working")));
    fill(body, await load().catch((error) => failure(error.message)));
  }

  return el("details", { open: Boolean(step.view[key]), ontoggle }, el("summary", {}, title), body);
}

/** Return the `bar` of a result's main downloads, and `more`: each of its files, and its whole report. */
export function downloads(step, answer) {
  const result = answer.id;

  function saveButton(words, name, attributes) {
    // Every step's report has one name, so the download takes its project's too.
    const savedName = words === name ? name : `${step.outline.folder}-${name}`;
    async function save() {
      saveAs(await step.askFile("result/file", { result, name }), savedName);
    }
    return task(words, save, attributes);
  }

  function fileItem([name, kind]) {
    const use = () => chooseNextStep(step, { [name]: kind });
    return el(
      "li",
      {},
      saveButton(name, name, { class: "link" }),
      kind && task(t("use-in"), use, { class: "small", "aria-label": `${t("use-in")} ${name}` }),
    );
  }

  async function loadFiles() {
    const kinds = await step.ask("result/files", { result });
    const entries = Object.entries(kinds).sort(([, first], [, second]) => Boolean(second) - Boolean(first));
    const write = button(t("write-folder"), () =>
      step.run({ write: true }).catch((error) => step.tell(error.message)),
    );
    return [
      el("ul", { class: "files" }, entries.map(fileItem)),
      step.form.is_quick && actions(write),
      hint(t("folder-help", { folder: `${step.outline.folder}/${step.out}` })),
    ];
  }

  async function loadReport() {
    const content = rendered(await step.ask("result/report", { result }));
    for (const image of content.querySelectorAll("img")) {
      image.setAttribute("loading", "lazy");
    }
    return content;
  }

  async function sendOn() {
    await chooseNextStep(step, await step.ask("result/files", { result }));
  }

  const bar = actions(
    saveButton(t("pdf"), "report.pdf", { class: "primary" }),
    saveButton(t("docx"), "report.docx"),
    saveButton(t("zip"), "results.zip"),
    answer.gives_files && task(t("use-next"), sendOn),
  );
  const more = el(
    "div",
    { class: "more" },
    loadedOnOpening(step, "areFilesOpen", t("each-file"), loadFiles),
    answer.has_report && loadedOnOpening(step, "isReportOpen", t("whole-report"), loadReport),
  );
  return { bar, more };
}
