// The page of another program's model: what it holds, and the way on to its check.

import { addressOf } from "../addresses.js";
import { actions, el, hint, task } from "../dom.js";
import { editFile } from "../files.js";
import { wholeForm } from "../forms/form.js";
import { t } from "../server.js";

/** Return the page of `abalo import`. */
export function importPage(step) {
  const { node, draw } = wholeForm(step);

  async function goOn(path, answer) {
    location.hash = addressOf(step.project, await step.ask(path, { result: answer.id }));
  }

  async function fillSections(answer) {
    if (!step.draft.flags.sections) {
      step.draft.flags.sections = await step.ask("import/sections", { result: answer.id });
      step.edit(document.body);
    }
    await editFile(step, step.draft.flags.sections);
  }

  function decorate(outcome, answer) {
    const { lacks_sections: lacksSections, has_model: hasModel } = answer.extras;
    const buttons = lacksSections
      ? task(t("import-fill-sections"), () => fillSections(answer), { class: "primary" })
      : [
          task(t("import-check"), () => goOn("import/building", answer), { class: "primary" }),
          hasModel && task(t("import-modes"), () => goOn("import/frame", answer)),
        ];
    outcome.querySelector("header .primary").classList.remove("primary");
    outcome
      .querySelector(".callout")
      .after(el("div", {}, actions(buttons), !lacksSections && hint(t("import-next"))));
  }

  return { node, draw, decorate };
}
