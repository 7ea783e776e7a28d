// Fields that can be written in more than one way: `per-direction` and `either`.

import { el } from "../dom.js";
import { edited } from "../fields.js";
import { t } from "../server.js";
import { along, isTable } from "../values.js";
import { memoryOf, putAside } from "./bindings.js";
import { render } from "./form.js";
import { redrawable } from "./groups.js";
import { isGroup, isVector, itemAsField, typeOfShape, wayOf } from "./shapes.js";

const LABELS_OF_A_WAY = 3;

/** Return a `per-direction`: one field for both directions, or one for each. */
export function directionsField(step, shape, binding) {
  const item = itemAsField(shape);
  const splitKeys = memoryOf(step, "splitKeys");
  const aside = putAside(step, `${binding.key}.y`);

  function split() {
    const value = binding.get();
    if (value !== undefined) binding.set({ x: value, y: aside.get() ?? value });
    aside.set(undefined);
  }

  function join() {
    const { x, y } = binding.get() ?? {};
    if (JSON.stringify(x) !== JSON.stringify(y)) aside.set(y);
    binding.set(x ?? y);
  }

  return redrawable((redraw, node) => {
    const value = binding.get();
    const isSplit = value === undefined ? Boolean(splitKeys[binding.key]) : isTable(value);

    function oninput() {
      splitKeys[binding.key] = !isSplit;
      if (isSplit) join();
      else split();
      edited(node);
      redraw();
    }

    const box = el("input", {
      type: "checkbox",
      checked: isSplit,
      "aria-label": `${shape.label}: ${t("form-by-direction")}`,
      "data-key": `${binding.key}:directions`,
      oninput,
    });
    const toggler = el("label", { class: "check by-direction" }, box, t("form-by-direction"));
    if (!isSplit) return el("div", { class: "directions" }, render(step, item, binding), toggler);

    const alongX = render(step, { ...item, label: `${shape.label}, x` }, along(binding, "x"));
    const alongY = render(step, { ...item, label: `${shape.label}, y`, help: "" }, along(binding, "y"));
    return el("div", { class: "directions broad" }, el("div", { class: "fields" }, alongX, alongY), toggler);
  });
}

/** Return the words for a way. A section is called by its first fields, such as "From, To, Count". */
function wayLabel(way) {
  if (way.kind !== "section") return t(`form-way-${typeOfShape(way)}`);
  const labels = Object.values(way.fields).map((field) => field.label);
  return labels.slice(0, LABELS_OF_A_WAY).join(", ");
}

function wayAsField(shape, way) {
  // Choosing a way is enough to ask for its fields.
  const required = shape.required || isGroup(way);
  return { ...way, label: shape.label, help: way.help || shape.help, required };
}

/** Return an `either`: a list of its ways, and the fields of the chosen one. The others' values are put aside. */
export function eitherField(step, shape, binding) {
  if (isVector(shape)) return render(step, wayAsField(shape, wayOf(shape, binding.get())), binding);
  const chosenWays = memoryOf(step, "chosenWays");
  const asideFor = (index) => putAside(step, `${binding.key}:${index}`);

  return redrawable((redraw, node) => {
    const value = binding.get();
    const index =
      value === undefined ? (chosenWays[binding.key] ?? 0) : shape.ways.indexOf(wayOf(shape, value));

    function oninput(event) {
      const newIndex = event.target.selectedIndex;
      chosenWays[binding.key] = newIndex;
      asideFor(index).set(binding.get());
      binding.set(asideFor(newIndex).get());
      asideFor(newIndex).set(undefined);
      edited(node);
      redraw();
    }

    const options = shape.ways.map((way, at) => el("option", { selected: at === index }, wayLabel(way)));
    const attributes = {
      class: "way",
      "aria-label": t("form-way-of", { name: shape.label }),
      "data-key": `${binding.key}:way`,
      oninput,
    };
    const fields = render(step, wayAsField(shape, shape.ways[index]), binding);
    return el("div", { class: "either broad" }, el("select", attributes, options), fields);
  });
}
