// The fields that say where a building stands: the place, the code, the ground, and values that replace the map's.

import { button, el, fill, fold, refill, row } from "./dom.js";
import { edited, field, select } from "./fields.js";
import { fieldAt, render, shapeAt } from "./forms/form.js";
import { siteMap } from "./pages/site-map.js";
import { placeInput } from "./place.js";
import { app, t } from "./server.js";
import { familyOf, learnName, SiteDraft, STATED } from "./site-draft.js";
import { asText, isTable } from "./values.js";

/** The names of the site's values that `siteFields` shows, as a file has them and as flags. */
export const SITE_NAMES = [
  "place",
  "at",
  "code",
  "soil",
  "logs",
  "log",
  "map",
  "ag_choice",
  "ag-choice",
  ...STATED,
];

// What outlives the drawings of each step's form: its map, and the notices that a later edit may make untrue.
const memories = new WeakMap();

function titleOf(code) {
  return app.setup.codes[code]?.title ?? code;
}

/**
 * Return the site's fields, with the code's among them. `keyOf("soil")` is "site.soil" or "--soil".
 *
 * The map is folded away, unless `isMapShown`.
 */
export function siteFields(step, keyOf, { isMapShown = false } = {}) {
  const site = new SiteDraft(step, keyOf);
  const groundPart = el("div", { role: "status" });
  const statedPart = el("div");
  if (!memories.has(step)) memories.set(step, { map: siteMap(step) });
  const memory = memories.get(step);
  const { map } = memory;

  /** Save an edit, and draw the whole form again. */
  function redrawEdited() {
    step.edit(document.body);
    step.redraw();
  }

  function shapeOf(name) {
    const shape = shapeAt(step, keyOf(name));
    if (name !== "ag") return shape;
    if (familyOf(site.code) === "ec8") return { ...shape, label: t("site-agr"), help: t("site-agr-help") };
    // Only the Eurocode has a value for each type of action.
    if (shape.kind !== "either" || isTable(site.bind(name).get())) return shape;
    return { ...shape.ways[0], label: shape.label, help: shape.help, required: shape.required };
  }

  function moveTo(text) {
    const earlier = site.where;
    const { left, hasRestored } = site.moveTo(text);
    const hasLeft = Object.keys(left).length > 0;
    if (hasLeft || hasRestored) {
      memory.withdrawValuesNotice?.();
      drawStated();
    }
    if (hasLeft) tellOfValuesLeft(left, earlier);
    drawGroundNotice();
  }

  function tellOfValuesLeft(left, place) {
    function keepHere() {
      for (const [name, value] of Object.entries(left)) {
        site.bind(name).set(value);
      }
      redrawEdited();
    }
    const parts = Object.entries(left).map(([name, value]) => {
      const shown = isTable(value) ? Object.values(value) : value;
      return `${shapeOf(name).label}: ${asText(shown)}`;
    });
    const words = t(place ? "site-left-behind" : "site-left-unplaced", { place, values: parts.join(", ") });
    memory.withdrawValuesNotice = step.tell(words, button(t("site-keep-here"), keepHere, { class: "small" }));
  }

  /** Choose a code, and return the words on the classes that it sets aside, or "" if there are none. */
  function chooseCode(code) {
    memory.withdrawCodeNotice?.();
    const labels = Object.keys(site.chooseCode(code)).map((key) => shapeAt(step, key).label);
    return labels.length > 0 ? t("site-classes-aside", { names: labels.join("; ") }) : "";
  }

  /** Take the code of a country, unless the one in use serves there. Return whether it has changed. */
  function enterCountry(country) {
    const code = site.codeIn(country);
    if (code === site.code) return false;
    const aboutClasses = chooseCode(code);
    const aboutCode = t(`site-code-for-${country}`, { code: titleOf(code) });
    memory.withdrawCodeNotice = step.tell(`${aboutCode} ${aboutClasses}`.trim());
    return true;
  }

  function onMapPick(text, country) {
    moveTo(text);
    enterCountry(country);
    redrawEdited();
  }

  function onTownPicked(town) {
    map.mark(town.at);
    if (enterCountry(town.country)) step.redraw();
  }

  function onReading(reading, { isTyped, isEntered }) {
    const town = reading.named.length === 1 ? reading.named[0] : null;
    if (town) learnName(site.where, town);
    map.mark(town?.at ?? reading.point?.at);

    const countries = new Set(reading.named.map((namesake) => namesake.country));
    if (isTyped && countries.size > 1) {
      site.holdForAnswer();
      edited(box);
    }
    if (isEntered && reading.point?.country && enterCountry(reading.point.country)) redrawEdited();
  }

  function codeField() {
    const options = Object.keys(app.setup.codes).map((code) => [code, titleOf(code)]);
    if (!site.code) options.unshift(["", t("site-choose-code")]);
    const binding = {
      key: site.codeKey,
      get: () => site.code,
      set(code) {
        const aboutClasses = chooseCode(code);
        if (aboutClasses) memory.withdrawCodeNotice = step.tell(aboutClasses);
      },
    };
    const list = select(binding, options, { onchange: () => step.redraw() });
    return field(shapeAt(step, site.codeKey).label, list, app.setup.codes[site.code]?.standing);
  }

  function drawGroundNotice() {
    function confirm() {
      site.confirmGround();
      redrawEdited();
    }
    const notice = el(
      "div",
      { class: "ground-notice" },
      el("p", {}, t("site-confirm-ground", { place: site.groundOf })),
      button(t("site-ground-holds"), confirm, { class: "small" }),
    );
    fill(groundPart, site.groundOf && notice);
  }

  function soilField() {
    const shape = shapeOf("soil");
    const binding = site.bind("soil");

    function set(soil) {
      binding.set(soil);
      // A class that is chosen anew is of this place.
      if (!site.hasLogs) site.confirmGround();
      drawGroundNotice();
    }

    const help = site.hasLogs ? t("site-soil-beside-logs") : shape.help;
    return render(step, { ...shape, help }, { ...binding, set });
  }

  /** Return whether a value has a field: the code reads it, or it is set all the same. */
  function isShown(name) {
    if (name === "ag" || site.bind(name).get() !== undefined) return true;
    return app.setup.codes[site.code || app.setup.shipped[0]]?.keys.includes(name);
  }

  function statedRow(...names) {
    return row(names.filter(isShown).map((name) => render(step, shapeOf(name), site.bind(name))));
  }

  function drawStated() {
    refill(statedPart, statedRow("ag", "zone", "type"), statedRow("ss", "s1", "tl"), statedRow("sds", "sd1"));
  }

  function mapFields() {
    const agChoice = step.form.file ? "ag_choice" : "ag-choice";
    const hasAgChoice = isShown("map") || site.bind(agChoice).get() !== undefined;
    return [isShown("map") && fieldAt(step, keyOf("map")), hasAgChoice && fieldAt(step, keyOf(agChoice))];
  }

  const whereBinding = {
    key: site.whereKey,
    get: () => site.where,
    set(text) {
      moveTo(text);
      box.dataset.key = site.whereKey;
    },
  };
  const combo = placeInput(whereBinding, onTownPicked, { placeholder: t("site-where-example") }, onReading);
  const box = combo.querySelector("input");

  map.onpick = onMapPick;
  map.shade({ code: site.codeIn("BR"), map: asText(site.bind("map").get()) });
  drawGroundNotice();
  drawStated();
  // Only a file that was written by hand has both. The second is shown, so that it can be emptied.
  const hasTwoPlaces = site.bind("place").get() !== undefined && site.bind("at").get() !== undefined;
  return el(
    "div",
    { class: "site-fields" },
    field(t("site-where"), combo),
    hasTwoPlaces && fieldAt(step, keyOf("at")),
    codeField(),
    // These overrule the map, so they stand above it, in sight of the place that they are for.
    el("fieldset", { class: "stated" }, el("legend", {}, t("site-stated")), statedPart),
    isMapShown ? map.node : fold(t("site-open-map"), step.view, "isSiteMapOpen", map.node),
    groundPart,
    soilField(),
    fieldAt(step, site.logsKey),
    mapFields(),
  );
}
