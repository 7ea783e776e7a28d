// The cards of a building's design: its use, system, regularity and methods, and the dynamic methods' options.

import { button, el, hint } from "../dom.js";
import { checkbox, edited } from "../fields.js";
import { bind, fieldAt, fieldsOf, render, shapeAt } from "../forms/form.js";
import { foldOf, redrawable } from "../forms/groups.js";
import { t } from "../server.js";
import { asList, isTable } from "../values.js";
import { foldedKey, titledCard } from "./building-cards.js";

const DYNAMIC_METHODS = ["spectral", "history"];
const OF_THE_SPECTRUM = ["spectrum", "spectrum_has_importance", "extend"];
const AFTER_THE_SYSTEM = ["q", "ductility", "occupancy"];
// The site's card has the code.
const PLACED = [
  "code",
  "use",
  "system",
  "irregularities",
  "methods",
  ...AFTER_THE_SYSTEM,
  ...OF_THE_SPECTRUM,
];

/** Return the lateral system as one list to choose from, or as boxes to tick if a direction has several. */
function systemField(step) {
  const shape = shapeAt(step, "design.system");
  const binding = bind(step, "design.system");

  return redrawable((redraw) => {
    const value = binding.get();
    const hasList = (isTable(value) ? Object.values(value) : [value]).some(Array.isArray);
    if (hasList || step.view.hasSeveralSystems) return render(step, shape, binding);

    function offerSeveral() {
      step.view.hasSeveralSystems = true;
      redraw();
    }
    const attributes = { class: "link several-systems", "data-key": "design.system:several" };
    return [
      render(step, { ...shape, item: shape.item.item, help: "" }, binding),
      button(t("building-several-systems"), offerSeveral, attributes),
    ];
  });
}

/** Return the irregularities. An empty list declares that there are none; no list declares nothing. */
function regularityFields(step) {
  const member = {
    shape: shapeAt(step, "design.irregularities"),
    binding: bind(step, "design.irregularities"),
  };
  const isRegular = () => member.binding.get()?.length === 0;
  const regularBinding = {
    key: "design.irregularities:none",
    get: isRegular,
    set: (isTicked) => member.binding.set(isTicked ? [] : undefined),
  };

  const node = redrawable(() => {
    const boxes = render(step, member.shape, member.binding);
    return [
      checkbox(regularBinding, t("building-regular")),
      foldOf(step, "design.irregularities", member.shape.label, [member], boxes),
    ];
  });
  // Each of the two controls changes what the other shows.
  node.addEventListener("change", () => step.redraw());
  node.classList.add("regularity");
  return node;
}

/** Return the card of the design. */
export function designCard(step) {
  return titledCard(
    shapeAt(step, "design").label,
    "design",
    fieldAt(step, "design.use"),
    systemField(step),
    fieldsOf(step, "design", { only: AFTER_THE_SYSTEM }),
    regularityFields(step),
    fieldAt(step, "design.methods"),
    fieldsOf(step, "design", { skip: PLACED }),
  );
}

/** Return the notice that no ticked method uses the user's spectrum. `showSpectrumUse` shows and hides it. */
function unusedSpectrumNotice(step) {
  const methods = bind(step, "design.methods");

  function addSpectral(event) {
    methods.set([...asList(methods.get()), "spectral"]);
    edited(event.target);
    step.redraw();
  }

  return el(
    "div",
    { class: "told unused-spectrum", role: "status", hidden: true },
    el("p", {}, t("building-spectrum-unused")),
    button(t("building-add-spectral"), addSpectral, { class: "small" }),
  );
}

/** Show the notice under `node` while there is a spectrum of the user's and no dynamic method is ticked. */
export function showSpectrumUse(step, node) {
  const hasSpectrum = bind(step, "design.spectrum").get() ?? bind(step, "--spectrum").get();
  const methods = asList(bind(step, "design.methods").get());
  const isUsed = methods.some((method) => DYNAMIC_METHODS.includes(method));
  node.querySelector(".unused-spectrum").hidden = !hasSpectrum || isUsed;
}

/** Return the card of the dynamic methods' options. */
export function dynamicsCard(step) {
  const [spectrum, ...spectrumOptions] = OF_THE_SPECTRUM;
  return titledCard(
    t("building-dynamics"),
    "dynamics:card",
    hint(t("building-dynamics-help")),
    fieldAt(step, `design.${spectrum}`),
    unusedSpectrumNotice(step),
    fieldsOf(step, "design", { only: spectrumOptions }),
    DYNAMIC_METHODS.map((key) => foldedKey(step, key)),
  );
}
