// The card of a building's structure: typed storeys, a table of them, a grid, a model or a program's results.

import { el, hint, refill } from "../dom.js";
import { field, select } from "../fields.js";
import { bind, fieldAt, fieldsOf, render, shapeAt } from "../forms/form.js";
import { foldOf, group } from "../forms/groups.js";
import { t } from "../server.js";
import { titledCard, unsetNames } from "./building-cards.js";
import {
  BESIDE_STOREYS,
  holdsModel,
  KINDS,
  keepKind,
  kindOf,
  namesTable,
  switchKind,
} from "./building-kinds.js";
import { storeyFile, storeyTable } from "./building-storeys.js";
import { planEditor } from "./plan.js";

const OF_A_MODEL = ["model", "sections", "base"];
const KIND_OF_FILE = { "frame.model": "model", "storeys.table": "table", "analysis.results": "results" };
const CRACKING = ["beam_cracking", "column_cracking"];
const OF_EVERY_GRID = ["bays", "column", "beam", "slab", "walls"];
const USUAL_MATERIALS = ["fck", "modulus", "unit_weight"];

/** Return the structure's part of the page: `card()` makes its card, and `updatePlan()` follows an edit. */
export function structurePart(step) {
  // The plan outlives the drawings of the form, so that it does not blink.
  const wallsTable = el("div");
  const plan = planEditor(step, drawWallsTable);

  step.addEventListener("file-coming", ({ detail: key }) => {
    const kind = KIND_OF_FILE[key];
    if (kind && kind !== kindOf(step.draft) && !holdsModel(step.draft.data)) switchKind(step.draft, kind);
  });

  function drawWallsTable() {
    refill(wallsTable, fieldAt(step, "frame.walls"));
  }

  function kindField() {
    const binding = {
      key: "structure:kind",
      get: () => kindOf(step.draft),
      set: (kind) => switchKind(step.draft, kind),
    };
    const options = KINDS.map((kind) => [kind, t(`building-kind-${kind}`)]);
    const list = select(binding, options, { onchange: () => step.redraw() });
    return field(t("building-kind"), list, t("building-kind-help"));
  }

  function storeyFields(isOnGrid) {
    return namesTable(step.draft.data) ? storeyFile(step) : storeyTable(step, isOnGrid);
  }

  function materialFields() {
    return group(
      shapeAt(step, "materials"),
      "materials",
      null,
      fieldsOf(step, "materials", { only: USUAL_MATERIALS }),
      fieldsOf(step, "materials", { skip: USUAL_MATERIALS }),
    );
  }

  /** Return a section that a grid cannot do without, and that so has no button to remove it. */
  function neededSection(key) {
    return render(step, { ...shapeAt(step, key), required: true }, bind(step, key));
  }

  function gridFields() {
    const placed = [...OF_EVERY_GRID, "columns", "beams", ...unsetNames(step, "frame", OF_A_MODEL)];
    const otherSizes = ["frame.columns", "frame.beams"];
    const members = otherSizes.map((key) => ({ shape: shapeAt(step, key), binding: bind(step, key) }));
    const otherFields = otherSizes.map((key) => fieldAt(step, key));
    drawWallsTable();
    return [
      group(
        { label: t("building-grid") },
        "frame",
        null,
        fieldAt(step, "frame.bays"),
        el("div", { class: "usual-members" }, neededSection("frame.column"), neededSection("frame.beam")),
        fieldsOf(step, "frame", { only: ["slab"] }),
      ),
      group({ label: t("building-plan") }, "frame:plan", null, plan.node),
      wallsTable,
      foldOf(step, "frame:sizes", t("building-other-sizes"), members, otherFields),
      fieldsOf(step, "frame", { skip: placed }),
      materialFields(),
      storeyFields(true),
    ];
  }

  /** Return the fields for the concrete that another program's model leaves uncracked. */
  function crackingFields() {
    const fields = CRACKING.map((name) => fieldAt(step, `materials.${name}`));
    return group(
      { label: t("building-model-cracking"), help: t("building-model-cracking-help") },
      "materials",
      null,
      fields,
    );
  }

  function modelFields() {
    const { data } = step.draft;
    const unset = unsetNames(step, "frame", Object.keys(shapeAt(step, "frame").fields));
    const isInFile = holdsModel(data);
    const hasOtherMaterials = Object.keys(data.materials ?? {}).some((name) => !CRACKING.includes(name));
    return [
      // Until a model is chosen, the storeys are what the check lacks.
      el(
        "div",
        { "data-key": data.storeys === undefined && "storeys", tabindex: -1 },
        fieldsOf(step, "frame", { only: isInFile ? ["base"] : OF_A_MODEL }),
      ),
      hint(t(isInFile ? "building-holds-model" : "building-model-help")),
      // The rest is refused beside a model. It is shown if it is set, so that it can be removed.
      fieldsOf(step, "frame", { skip: [...OF_A_MODEL, ...unset] }),
      !isInFile && (hasOtherMaterials ? materialFields() : crackingFields()),
      data.storeys && storeyFields(false),
    ];
  }

  function resultsFields() {
    const { data } = step.draft;
    return [
      // Until the tables are chosen, the storeys are what the check lacks.
      el(
        "div",
        { "data-key": data.storeys === undefined && "storeys", tabindex: -1 },
        fieldsOf(step, "analysis", { only: ["results"] }),
      ),
      hint(t("building-results-help")),
      fieldsOf(step, "analysis", { skip: ["results", ...unsetNames(step, "analysis", BESIDE_STOREYS)] }),
      data.storeys && storeyFields(false),
    ];
  }

  function fieldsOfKind(kind) {
    if (kind === "results") return resultsFields();
    if (kind === "grid") return gridFields();
    if (kind === "model") return modelFields();
    return [storeyFields(false), materialFields()];
  }

  function card() {
    let kind = kindOf(step.draft);
    const switcher = !holdsModel(step.draft.data) && kindField();
    const node = titledCard(t("building-structure"), "structure:card", switcher, fieldsOfKind(kind));
    node.classList.add("structure");
    node.addEventListener("edit", (event) => {
      if (event.target.dataset.key === "structure:kind") kind = kindOf(step.draft);
      keepKind(step.draft, kind);
      if (kind === "model" || kind === "results") step.draft.aside.kind = kind;
    });
    return node;
  }

  function updatePlan() {
    if (kindOf(step.draft) === "grid") plan.update();
  }

  return { card, updatePlan };
}
