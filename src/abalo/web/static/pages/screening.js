// The screening page: an inventory of buildings, ranked.

import { actions, card, el, hint, refill, task } from "../dom.js";
import { fieldsOf } from "../forms/form.js";
import { askFile, saveAs, t } from "../server.js";
import { buildingLists } from "./screening-lists.js";

const INVENTORY_FLAGS = ["inventory"];
const ANYWHERE_FLAGS = ["vulnerability", "state", "soil"];

/** Return the button that downloads the "blank" workbook or the "survey" form. */
function fieldFileButton(name) {
  async function save() {
    saveAs(await askFile(`screening/${name}`, {}), t(`screening-${name}-name`));
  }

  return task(t(`screening-${name}`), save, { class: "small" });
}

/** Return the page of `abalo screen`. */
export function screening(step) {
  const node = el("div", { class: "cards" });

  function draw() {
    refill(
      node,
      card(
        t("screening-inventory"),
        fieldsOf(step, "--", { only: INVENTORY_FLAGS }),
        hint(t("screening-field-help")),
        actions(fieldFileButton("blank"), fieldFileButton("survey")),
      ),
      card(t("screening-method"), fieldsOf(step, "--", { skip: [...INVENTORY_FLAGS, ...ANYWHERE_FLAGS] })),
      card(
        t("screening-anywhere"),
        hint(t("screening-anywhere-help")),
        fieldsOf(step, "--", { only: ANYWHERE_FLAGS }),
      ),
    );
  }

  function decorate(outcomeNode, answer) {
    outcomeNode.querySelector(".callout").after(buildingLists(step, answer.id));
  }

  return { node, draw, decorate };
}
