// The frames in which fields stand together.

import { el, fill, hint, newId, refill } from "../dom.js";
import { t } from "../server.js";
import { asText, isBlank, isTable } from "../values.js";
import { memoryOf } from "./bindings.js";
import { optionsOf } from "./editions.js";
import { shownQuantity, withSuperscript } from "./numbers.js";
import { entriesOf, fits, isGroup, wayOf } from "./shapes.js";

const LONGEST_SUMMARY = 80;

/** Return fields under a heading. A fault of the whole group is written there. `tools` stand beside the heading. */
export function group(shape, key, tools, ...children) {
  const title = el("span", { class: "group-title", id: newId() }, shape.label);
  return el(
    "div",
    { class: "group", role: "group", "aria-labelledby": title.id, "data-key": key, tabindex: -1 },
    el("div", { class: "group-head" }, title, tools),
    shape.help && hint(shape.help),
    children,
  );
}

/** Return a node that holds `contents(redraw)`, and draws them again when `redraw` is called. */
export function redrawable(contents) {
  const node = el("div", { class: "redrawable" });
  const redraw = () => refill(node, contents(redraw, node));
  redraw();
  return node;
}

/** Move the focus to the first control of a key, or within it. */
export function focusOn(node, key) {
  const keyed = node.querySelector(`[data-key="${CSS.escape(key)}"]`);
  const control = keyed?.querySelector("input, select") ?? keyed;
  control?.focus();
}

/** Return a value in a few words. */
function summaryOf(step, shape, value) {
  if (!fits(shape, value)) return asText(value);
  if (shape.kind === "either") return summaryOf(step, wayOf(shape, value), value);
  if (shape.kind === "switch") return t(asText(value) === "true" ? "form-yes" : "form-no");
  if (shape.kind === "choice") {
    return optionsOf(step, shape).find(([choice]) => choice === value)?.[1] ?? asText(value);
  }
  if (shape.kind === "quantity") {
    const { digits, unit } = shownQuantity(value);
    return `${digits} ${withSuperscript(unit)}`.trim();
  }
  if (shape.kind === "list" || shape.kind === "several") {
    const entries = entriesOf(shape, value);
    if (isGroup(shape.item)) return String(entries.length);
    return entries.map((entry) => summaryOf(step, shape.item, entry)).join("; ");
  }
  if (!isTable(value)) return shape.item ? summaryOf(step, shape.item, value) : asText(value);
  if (shape.kind === "named") return Object.keys(value).join(", ");

  const parts = [];
  for (const [name, inner] of Object.entries(value)) {
    if (inner === "") continue;
    const innerShape = shape.fields?.[name] ?? shape.item ?? { kind: "text" };
    parts.push(`${shape.fields?.[name]?.label ?? name}: ${summaryOf(step, innerShape, inner)}`);
  }
  // An empty table counts by being there.
  return isBlank(value) ? t("form-yes") : parts.join(", ");
}

/** Return a part that opens. Closed, it shows what is set in `members`, which are `{ shape, binding }`. */
export function foldOf(step, key, title, members, content) {
  const openFolds = memoryOf(step, "openFolds");
  const settings = el("small");
  const summary = el("summary", { "data-key": `${key}:fold` }, title, settings);
  const node = el("details", { open: Boolean(openFolds[key]), ontoggle }, summary, content);

  function summarise() {
    const parts = [];
    for (const { shape, binding } of members) {
      if (binding.get() === undefined) continue;
      let words = summaryOf(step, shape, binding.get());
      if (!words) continue;
      if (words.length > LONGEST_SUMMARY) words = `${words.slice(0, LONGEST_SUMMARY)}…`;
      parts.push(shape.label === title ? words : `${shape.label}: ${words}`);
    }
    fill(settings, parts.join(" · "));
  }

  function ontoggle() {
    openFolds[key] = node.open;
    summarise();
  }

  summarise();
  return node;
}
