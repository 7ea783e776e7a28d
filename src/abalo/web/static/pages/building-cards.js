// The pieces of which the building's page is made.

import { el } from "../dom.js";
import { bind, render, shapeAt } from "../forms/form.js";
import { foldOf, group } from "../forms/groups.js";

/** Return a card with a heading. A fault of the whole of `key` is written under that heading. */
export function titledCard(label, key, ...children) {
  const content = group({ label }, key, null, children);
  const title = content.querySelector(".group-title");
  title.setAttribute("role", "heading");
  title.setAttribute("aria-level", "2");
  return el("section", { class: "card" }, content);
}

/** Return a fold with the fields of a key, under its own label. Closed, it shows what is set. */
export function foldedKey(step, key) {
  const member = { shape: shapeAt(step, key), binding: bind(step, key) };
  const content = render(step, member.shape, member.binding);
  const node = foldOf(step, key, member.shape.label, [member], content);
  node.classList.add("of-one-key");
  return node;
}

/** Return those of a section's names that have no value. One that has a value is never left out of the form. */
export function unsetNames(step, key, names) {
  return names.filter((name) => bind(step, key).get()?.[name] === undefined);
}
