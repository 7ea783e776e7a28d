// The page of `check`, in the order of an engineer's work. A key that is not placed here appears by itself.

import { el, refill, task } from "../dom.js";
import { bind, fieldAt, fieldsOf, shapeAt } from "../forms/form.js";
import { saveAs, t } from "../server.js";
import { SITE_NAMES, siteFields } from "../site-fields.js";
import { foldedKey, titledCard, unsetNames } from "./building-cards.js";
import { designCard, dynamicsCard, showSpectrumUse } from "./building-design.js";
import { holdsModel, kindOf } from "./building-kinds.js";
import { showHeld } from "./building-storeys.js";
import { structurePart } from "./building-structure.js";

const IN_CARDS = [
  "name",
  "project",
  "site",
  "design",
  "spectral",
  "history",
  "materials",
  "frame",
  "storeys",
  "plan",
];
const IN_FOLDS = ["analysis", "parts", "combinations", "overrides", "units"];

function isOnFrame(step) {
  return ["grid", "model"].includes(kindOf(step.draft));
}

function projectCard(step) {
  return titledCard(t("building-project"), "project:card", fieldAt(step, "name"), foldedKey(step, "project"));
}

function siteCard(step) {
  return titledCard(
    t("building-site"),
    "site",
    siteFields(step, (name) => `site.${name}`),
    fieldsOf(step, "site", { skip: SITE_NAMES }),
  );
}

function planCard(step) {
  const skip = isOnFrame(step) ? unsetNames(step, "plan", ["eccentricity"]) : [];
  return titledCard(shapeAt(step, "plan").label, "plan", fieldsOf(step, "plan", { skip }));
}

/** Return the card of all that few buildings need, and of any key that has no place of its own. */
function furtherCard(step) {
  const { data } = step.draft;
  // A 3D frame gives its own results, and a program's are in the card of the structure.
  const isStated = bind(step, "analysis").get() !== undefined;
  const takesAnalysis = kindOf(step.draft) !== "results" && (!isOnFrame(step) || isStated);
  const foldedKeys = IN_FOLDS.filter((key) => key !== "analysis" || takesAnalysis);
  const modelKeys = holdsModel(data) ? Object.keys(data).filter((key) => !shapeAt(step, key)) : [];
  return titledCard(
    t("building-further"),
    "further:card",
    foldedKeys.map((key) => foldedKey(step, key)),
    fieldsOf(step, "", { skip: [...IN_CARDS, ...IN_FOLDS, ...modelKeys] }),
    fieldsOf(step, "--"),
  );
}

/** Return the words that lead through a building that has no storey yet, or null. */
function welcome({ storeys, frame, analysis }) {
  const hasStorey = storeys !== undefined && JSON.stringify(storeys) !== "[{}]";
  if (hasStorey || frame || analysis?.results) return null;
  return el("p", { class: "welcome" }, t("building-welcome"));
}

/** Return the page of a building. */
export function buildingPage(step) {
  const node = el("div", { class: "cards whole-form building-form", onedit: showComputed });
  const structure = structurePart(step);
  // What the storeys hold, and the data of which that was computed.
  let held = {};
  let checkedData = "";

  function showComputed() {
    const isCurrent = JSON.stringify(step.draft.data) === checkedData;
    showHeld(node, isCurrent ? held : {});
    showSpectrumUse(step, node);
    structure.updatePlan();
  }

  function draw() {
    refill(
      node,
      welcome(step.draft.data),
      projectCard(step),
      siteCard(step),
      designCard(step),
      structure.card(),
      planCard(step),
      dynamicsCard(step),
      furtherCard(step),
    );
    showComputed();
  }

  function onAnswer(answer) {
    held = answer?.extras.held ?? {};
    checkedData = JSON.stringify(step.draft.data);
    showComputed();
  }

  /** Offer the copy of the user's own model beside the reports. */
  function decorate(outcome, answer) {
    const name = answer.extras.model_copy;
    if (!name) return;
    async function save() {
      const copy = await step.askFile("result/file", { result: answer.id, name });
      saveAs(copy, `${step.outline.folder}-${name.split("/").pop()}`);
    }
    outcome.querySelector("header .actions").append(task(t("building-model-copy"), save));
  }

  return { node, draw, onAnswer, decorate };
}
