// Edits that the server has not confirmed yet. The browser keeps them, so neither a closed tab nor a stopped server loses one.

import { app, ask } from "./server.js";

function prefix() {
  return `abalo.unsaved.${app.setup.workspace}.`;
}

/** Return a key for the unsaved edits of one opening of a step. No other tab, and no later opening, shares it. */
export function newEditKey() {
  return `${prefix()}${crypto.randomUUID()}`;
}

/** Keep a step's unsaved edit in place of its earlier one. Return false if the browser has no room. */
export function holdEdit(key, edit) {
  try {
    localStorage.setItem(key, JSON.stringify(edit));
    return true;
  } catch {
    return false;
  }
}

/** Forget a step's edit, which is saved. */
export function releaseEdit(key) {
  localStorage.removeItem(key);
}

/** Save the edits that closed tabs left. Return the reason for each that cannot be saved. */
export async function saveLeftEdits() {
  const reasons = [];
  for (const key of Object.keys(localStorage).filter((name) => name.startsWith(prefix()))) {
    const text = localStorage.getItem(key);
    try {
      if (text) await ask("step/save", { ...JSON.parse(text), is_late: true });
    } catch (error) {
      reasons.push(error.message);
      if (mayPass(error)) continue;
    }
    if (localStorage.getItem(key) === text) localStorage.removeItem(key);
  }
  return reasons;
}

/** Return whether an edit that met this refusal may yet be saved as it is. */
export function mayPass(error) {
  return ["offline", "cannot-write", "other-workspace", "our-fault"].includes(error.code);
}
