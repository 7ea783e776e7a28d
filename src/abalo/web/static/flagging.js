// Putting a refusal beside the field that caused it.

import { el, newId } from "./dom.js";
import { t } from "./server.js";

// Refusals that tell the writer of a file which key to add.
const BLANKS = ["missing-key", "no-soil", "no-use", "no-system", "no-q", "no-weight", "flag-value", "code-needed"];
const controls = (form) => [...form.querySelectorAll("[data-key]")];

/** The control of that key; else the first within it, or the nearest that holds it. */
export function controlFor(form, key) {
  const name = (key ?? "").replace(/^--/, "");
  const isIn = (inner, outer) => inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
  const all = name ? controls(form) : [];
  return (
    all.find((one) => one.dataset.key === name) ??
    all.find((one) => isIn(one.dataset.key, name)) ??
    all.findLast((one) => isIn(name, one.dataset.key))
  );
}

export const labelOf = (control) =>
  control.getAttribute("aria-label") ?? (control.labels?.[0] ?? control.querySelector("legend"))?.textContent ?? "";

/** Messages name the command line's flags. Here each has a field. */
export function inFormWords(text, form) {
  return text.replace(/(?<![\w-])--([a-z][a-z0-9-]*)/g, (flag, name) => {
    if (name === "out") return `“${t("zip")}”`;
    const control = controls(form).find((one) => [name, `${name}s`].includes(one.dataset.key.replaceAll("_", "-")));
    return control && labelOf(control) ? `“${labelOf(control)}”` : flag;
  });
}

export function rewordNotes(content, form) {
  for (const note of content.querySelectorAll("li, p:not(:has(*)), small")) note.textContent = inFormWords(note.textContent, form);
}

/** Whether the refusal only asks for a field that is not filled in yet. */
export const isUnfilled = (control, refusal) => BLANKS.includes(refusal.code) && !control.value && !control.matches("button, textarea.source");

export function unflag(form) {
  for (const note of form.querySelectorAll(".fault")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-errormessage");
  }
}

/** Gives the words that it wrote, with the field's name. */
export function flag(form, control, refusal) {
  const isOwnWords = ["undetermined", "no-map", "higher-side-needed"].includes(refusal.code);
  // Where the control stands for a whole file, the place in that file is needed too.
  const isOfFile = control.matches("button, textarea.source") || (refusal.where.row && !control.closest("table"));
  const reason = isOfFile ? refusal.message : refusal.reason;
  const isBlank = isUnfilled(control, refusal);
  const words = isBlank ? t("required") : isOwnWords ? t(`refusal-${refusal.code}`) : inFormWords(reason, form);
  const named = [!isOfFile && labelOf(control), words].filter(Boolean).join(": ");
  const grid = control.closest(".grid");
  const note = el("p", { class: "fault", id: newId() }, grid ? named : words);
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-errormessage", note.id);
  if (grid) grid.after(note);
  else (control.closest(".field") ?? control.parentNode).append(note);
  control.closest("details")?.setAttribute("open", "");
  return named;
}
