// What the browser keeps: each tab's own forms, and the maps that all tabs may use.

import { Refusal, t, upload } from "./server.js";

const states = new Map();
const read = (storage, key) => JSON.parse(storage.getItem(`abalo.${key}`) ?? "null");
const write = (storage, key, value) => storage.setItem(`abalo.${key}`, JSON.stringify(value));

/** A page's form. It outlives a reload, and no other tab sees it. */
export function stateOf(page, blank = {}) {
  if (!states.has(page)) states.set(page, read(sessionStorage, page) ?? {});
  const state = states.get(page);
  return Object.assign(state, { files: {}, open: {}, ...blank, ...state });
}

let hasWarned = false;

/** If room is short, the steps to undo go first. */
export function keep() {
  if (states.has("history")) sessionStorage.removeItem("abalo.history");
  for (const [page, state] of [...states].sort(([a], [b]) => (a === "history") - (b === "history"))) {
    try {
      write(sessionStorage, page, state);
    } catch {
      if (page !== "history" && !hasWarned) alert(t("form-too-large"));
      hasWarned ||= page !== "history";
    }
  }
}

/** Makes a file an input of the Studies page, unless that would lose edits that the user wants. */
export async function sendToStudies(name, blob) {
  const { files, drafts } = stateOf("studies", { drafts: {} });
  if (name in drafts && !confirm(t("replace-sure", { names: name }))) return false;
  files[name] = await upload(blob, name);
  delete drafts[name];
  keep();
  return true;
}

/** For all tabs, and after the browser closes. */
export const lasting = {
  get: (key) => read(localStorage, key),
  set(key, value) {
    try {
      write(localStorage, key, value);
    } catch {
      throw new Refusal({ message: t("storage-full") });
    }
  },
};

export const savedMaps = () => lasting.get("maps") ?? {};

/** A page's files, with the saved map that it names as that map is now. A file of that name comes first. */
export async function withMap(files, name) {
  const maps = savedMaps();
  return Object.hasOwn(maps, name) ? { [name]: await upload(new Blob([maps[name]]), name), ...files } : files;
}
