// Talking to the server, and the words and choices that it gives.

import { el } from "./dom.js";

export const app = { lang: "en", setup: null };
// Not stored, so that a duplicated tab has its own.
const TAB = crypto.randomUUID();

export function t(key, params = {}) {
  const text = app.setup.words[key.includes(".") ? key : `page.${key}`];
  if (text === undefined) throw new Error(`No words for ${key}`);
  return text.replace(/\{(\w+)\}/g, (_, name) => params[name]);
}

export const number = (value, decimals) => value.toFixed(decimals).replace(".", app.lang === "pt" ? "," : ".");

export class Refusal extends Error {
  constructor({ code = "", where = {}, message, reason = message }) {
    super(message);
    Object.assign(this, { code, where, reason });
  }
}

async function post(path, body) {
  const offline = () => new Refusal({ code: "offline", message: app.setup ? t("offline") : "Abalo: offline" });
  const response = await fetch(`/_/${path}`, { method: "POST", body, headers: { "accept-language": app.lang } }).catch(() => {
    throw offline();
  });
  if (response.ok) return response;
  throw await response.json().then((answer) => new Refusal(answer.error), offline);
}

const send = (path, form) => post(path, JSON.stringify({ ...form, lang: app.lang, page: `${TAB} ${path}` }));

export const ask = async (path, form = {}) => (await send(path, form)).json();

export const askFile = async (path, form) => (await send(path, form)).blob();

/** The id under which the server keeps it. */
export async function upload(blob, name) {
  const limit = app.setup.limit_mb;
  if (blob.size > limit * 1e6) throw new Refusal({ where: { file: name }, message: t("too-large", { name, limit }) });
  return (await (await post("upload", blob)).json()).id;
}

export function saveAs(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name.split("/").pop() }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
