// Talking to the server, and the words and choices that it gives.

import { el } from "./dom.js";

/** The user's language, and the server's `setup` in it: words, codes, commands and limits. */
export const app = { lang: "en", setup: null };

const BYTES_IN_MB = 1e6;
const DOWNLOAD_LIFE_MS = 60_000;

/** Return a message in the user's language. A key with no dot is one of the table "page". */
export function t(key, params = {}) {
  const fullKey = key.includes(".") ? key : `page.${key}`;
  const text = app.setup.words[fullKey];
  if (text === undefined) throw new Error(`No words for ${key}`);
  return text.replace(/\{(\w+)\}/g, (_, name) => params[name]);
}

/** Return a number to so many decimals, with the language's decimal mark. */
export function number(value, decimals) {
  const decimalMark = app.lang === "pt" ? "," : ".";
  return value.toFixed(decimals).replace(".", decimalMark);
}

/**
 * Why there is no result, in words for the user.
 *
 * `where` may name a `file`, `row`, `column` and `key`. The `message` says that place; the `reason` does not.
 */
export class Refusal extends Error {
  constructor({ code = "", where = {}, message, reason = message }) {
    super(message);
    this.code = code;
    this.where = where;
    this.reason = reason;
  }
}

function offlineRefusal() {
  const message = app.setup ? t("offline") : "Abalo: offline";
  return new Refusal({ code: "offline", message });
}

/** Return the server's response, or throw its refusal. */
async function post(path, body, keepalive = false) {
  let response;
  try {
    const headers = { "accept-language": app.lang };
    response = await fetch(`/_/${path}`, { method: "POST", body, headers, keepalive });
  } catch {
    throw offlineRefusal();
  }
  if (response.ok) return response;

  let answer;
  try {
    answer = await response.json();
  } catch {
    throw offlineRefusal();
  }
  throw new Refusal(answer.error);
}

function postForm(path, form, keepalive) {
  return post(path, JSON.stringify({ ...form, lang: app.lang, workspace: app.setup?.workspace }), keepalive);
}

/** Send a form from a tab that is closing. The browser delivers it only if it is small. */
export function sendWhileClosing(path, form) {
  postForm(path, form, true).catch(() => {});
}

/** Send a form, and return the server's answer as JSON. */
export async function ask(path, form = {}) {
  const response = await postForm(path, form);
  return response.json();
}

/** Send a form, and return the server's answer as a blob. */
export async function askFile(path, form) {
  const response = await postForm(path, form);
  return response.blob();
}

/** Put one of the browser's files in a project, and return its name there. A file from a folder keeps its path. */
export async function upload(project, file) {
  const name = file.webkitRelativePath?.replace(/^[^/]*\//, "") || file.name;
  const limit = app.setup.limit_mb;
  if (file.size > limit * BYTES_IN_MB) {
    throw new Refusal({ where: { file: name }, message: t("too-large", { name, limit }) });
  }
  const query = new URLSearchParams({ project, name, workspace: app.setup.workspace });
  const response = await post(`upload?${query}`, file);
  return response.json();
}

/** Download a blob, under the last part of the path `name`. */
export function saveAs(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name.split("/").pop() }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE_MS);
}
