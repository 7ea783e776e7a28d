// The fields that say where a building stands. `bind` gives the binding of a key of the site.

import { button, hint, row } from "./dom.js";
import { field, input, quantity, select } from "./fields.js";
import { dropZone, fileList } from "./files.js";
import { controlFor } from "./flagging.js";
import { placeInput } from "./place.js";
import { app, saveAs, t } from "./server.js";
import { savedMaps } from "./store.js";
import { asList } from "./values.js";

const NO_CODE = { keys: [], methods: [], registers: [], soils: {}, uses: {}, systems: {} };
const ACCELERATIONS = ["g", "m/s2"];

export const codeOf = (name) => (Object.hasOwn(app.setup.codes, name) ? app.setup.codes[name] : NO_CODE);

export const lettered = (words) => Object.entries(words).map(([name, text]) => [name, `${name} · ${text}`]);

export const systemsOf = (code) => Object.entries(code.systems).map(([name, text]) => [name, text[0].toUpperCase() + text.slice(1)]);

/** A soil letter or a class of use means another thing in another family of codes, so `classes` are asked again. */
export function switchCode(binding, name, classes) {
  if (binding.get() && codeOf(binding.get()).family !== codeOf(name).family) for (const one of classes) one.set(undefined);
  binding.set(name);
}

/** The code of a town's own country, unless the one chosen already serves there. */
export function codeFor(town, current) {
  if (town.country === "PT") return "ec8:pt";
  return current === "ec8:pt" ? app.setup.shipped[0] : current;
}

export function codeField(binding, classes, onchange, only = () => true) {
  const options = Object.entries(app.setup.codes).filter(([, code]) => only(code)).map(([name, code]) => [name, code.title]);
  const set = (name) => switchCode(binding, name, classes);
  return field(t("code"), select({ ...binding, set }, [...(binding.get() ? [] : [["", t("choose")]]), ...options], { onchange }), codeOf(binding.get()).standing);
}

/** A town and a point exclude each other. */
export function whereFields(bind, ontown) {
  const instead = (key, other) => ({
    ...bind(key),
    set(text) {
      bind(key).set(text);
      bind(other).set(undefined);
      controlFor(node, bind(other).key).value = "";
    },
  });
  const node = row(
    field(t("town"), placeInput(instead("place", "at"), ontown, { placeholder: t("town-example") })),
    field(t("coordinates"), input(instead("at", "place"), { placeholder: t("coordinates-example") })),
  );
  return node;
}

export function mapField(binding, files, onchange) {
  const own = [...Object.keys(savedMaps()), ...Object.keys(files).filter((name) => /\.(geo)?json$/i.test(name))];
  const shipped = app.setup.shipped.map((name) => [name, t("shipped-map", { name: codeOf(name).title })]);
  const options = [["", t("own-map")], ...shipped, ...[...new Set(own)].map((name) => [name, name])];
  const name = binding.get();
  const node = field(t("map"), select(binding, options, { onchange }), t("map-help"));
  if (Object.hasOwn(savedMaps(), name)) node.append(button(t("download-map"), () => saveAs(new Blob([savedMaps()[name]]), name), { class: "link" }));
  return node;
}

export function soilFields(bind, code, files, redraw, blank) {
  const logs = bind("logs");
  const names = () => asList(logs.get());
  const set = (next) => {
    logs.set(next.length ? next : undefined);
    redraw();
  };
  function take(ids) {
    Object.assign(files, ids);
    bind("soil").set(undefined);
    set([...new Set([...names(), ...Object.keys(ids)])]);
  }
  function remove(name) {
    delete files[name];
    set(names().filter((one) => one !== name));
  }
  return [
    field(t("soil"), select(bind("soil"), [["", names().length ? t("soil-from-logs") : blank], ...lettered(code.soils)])),
    dropZone(logs.key, t("drop-logs"), take),
    fileList(files, names(), remove),
  ];
}

/** What replaces the map. A key of another code stays on show while it has a value. */
export function statedFields(bind, code, files, redraw, bare = "") {
  const has = (key) => code.keys.includes(key) || bind(key).get() !== undefined;
  const mapped = (key, symbol) => has(key) && quantity(symbol, bind(key), ACCELERATIONS, bare);
  const types = [["", t("both-types")], ["1", t("type-number", { number: 1 })], ["2", t("type-number", { number: 2 })]];
  return [
    hint(t("stated-help")),
    row(
      quantity(code.family === "ec8" ? "agR" : "ag", bind("ag"), ACCELERATIONS, bare),
      has("zone") && field(t("zone"), input(bind("zone"))),
      has("type") && field(t("action-type"), select(bind("type"), types)),
    ),
    row(mapped("ss", "Ss"), mapped("s1", "S1"), has("tl") && field("TL (s)", input(bind("tl")))),
    row(mapped("sds", "SDS"), mapped("sd1", "SD1")),
    has("map") && mapField(bind("map"), files, redraw),
    has("map") && field(t("ag-choice"), select(bind("ag_choice"), [["", t("ag-severe")], ["estimate", t("ag-estimate")]])),
  ];
}
