// Edits that the server has not confirmed yet. The browser keeps them, so neither a closed tab nor a stopped server loses one.

import { app, ask } from "./server.js";

const TAB_ID = crypto.randomUUID();

function prefix() {
  return `abalo.unsaved.${app.setup.workspace}.`;
}

function keyOf(edit) {
  return `${prefix()}${TAB_ID}.${edit.project}/${edit.step}`;
}

/** Keep a step's unsaved edit in place of its earlier one. Return false if the browser has no room. */
export function holdEdit(edit) {
  try {
    localStorage.setItem(keyOf(edit), JSON.stringify(edit));
    return true;
  } catch {
    return false;
  }
}

/** Forget a step's edit, which is saved. */
export function releaseEdit(edit) {
  localStorage.removeItem(keyOf(edit));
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
