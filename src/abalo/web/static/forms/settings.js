// A flag's value that names something and sets it, as "site.soil=C;D" does: a list of the names, and a field.

import { el } from "../dom.js";
import { field, select } from "../fields.js";
import { t } from "../server.js";
import { asList, asText } from "../values.js";
import { render } from "./form.js";
import { focusOn, redrawable } from "./groups.js";

const ANY_VALUE = { kind: "text", help: "", default: null };

/** Return the values in a text. As on the command line, commas part them only if there is no semicolon. */
function splitValues(text) {
  const values = text.split(text.includes(";") ? ";" : ",");
  return values.map((value) => value.trim()).filter(Boolean);
}

function joinValues(values) {
  const text = asList(values).join(";");
  // A last semicolon keeps the comma of a lone "Natal, RN" from parting it.
  return text.includes(",") && !text.includes(";") ? `${text};` : text;
}

/** Return the field of a `setting`. */
export function settingField(step, shape, binding) {
  function parts() {
    const [name, ...rest] = asText(binding.get()).split("=");
    return { name: name.trim(), text: rest.join("=").trim() };
  }

  return redrawable((redraw, node) => {
    const { name } = parts();
    const chosenName = {
      key: binding.key,
      get: () => parts().name || undefined,
      set: (newName) => binding.set(newName ? `${newName}=` : undefined),
    };
    const options = Object.entries(shape.fields).map(([value, { label }]) => [value, label]);
    const list = select(chosenName, [[undefined, t("form-choose")], ...options]);
    list.addEventListener("input", () => {
      redraw();
      focusOn(node, binding.key);
    });
    const nameField = field(shape.label, list, shape.help);
    nameField.classList.add("broad");
    if (!name) return nameField;

    const valueShape = Object.hasOwn(shape.fields, name) ? shape.fields[name] : { ...ANY_VALUE, label: name };
    const isList = valueShape.kind === "several";
    const value = {
      key: `${binding.key}:value`,
      get() {
        const { text } = parts();
        if (!text) return undefined;
        return isList ? splitValues(text) : text;
      },
      set: (newValue) => binding.set(`${name}=${isList ? joinValues(newValue) : asText(newValue)}`),
    };
    return el("div", { class: "fields broad" }, nameField, render(step, valueShape, value));
  });
}
