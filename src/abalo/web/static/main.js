// The frame of the app: its pages, and the language.

import { button, el, fill } from "./dom.js";
import { building } from "./pages/building.js";
import { digitise } from "./pages/digitise.js";
import { screening } from "./pages/screening.js";
import { site } from "./pages/site.js";
import { studies } from "./pages/studies.js";
import { app, ask, t } from "./server.js";
import { keep, lasting } from "./store.js";

const PAGES = { site, building, screening, digitise, studies };
const LANGUAGES = { pt: "Português", en: "English" };

async function speak(lang) {
  const before = app.lang;
  app.lang = lang;
  app.setup = await ask("setup").catch((error) => {
    app.lang = before;
    throw error;
  });
  document.documentElement.lang = lang;
}

function draw() {
  const asked = location.hash.slice(1);
  const name = Object.hasOwn(PAGES, asked) ? asked : "site";
  const panel = PAGES[name]();
  const link = (one) => el("a", { href: `#${one}`, "aria-current": one === name && "page" }, t(`title-${one}`));
  const language = ([lang, words]) => {
    async function choose() {
      await speak(lang);
      lasting.set("lang", lang);
      draw();
      document.querySelector(`header [lang="${lang}"]`).focus();
    }
    return button(words, choose, { lang, "aria-pressed": String(lang === app.lang) });
  };
  document.title = `${t(`title-${name}`)} · Abalo`;
  fill(
    document.body,
    el(
      "header",
      { class: "top" },
      el("span", { class: "brand" }, el("img", { src: "/static/icon.svg", alt: "" }), "Abalo"),
      el("nav", {}, Object.keys(PAGES).map(link)),
      el("div", { class: "languages" }, Object.entries(LANGUAGES).map(language)),
    ),
    el(
      "main",
      { class: name },
      el("h1", { tabindex: -1 }, t(`title-${name}`)),
      button(t("skip"), () => panel.node.focus(), { class: "skip" }),
      panel.form,
      panel.node,
    ),
    panel.status,
  );
}

const chosen = lasting.get("lang") ?? (navigator.language.startsWith("pt") ? "pt" : null);
await speak(chosen ?? "en");
if (!chosen && app.setup.lang !== app.lang) await speak(app.setup.lang);
draw();

addEventListener("hashchange", () => {
  draw();
  document.querySelector("h1").focus();
});
addEventListener("edit", keep);
addEventListener("pagehide", keep);
// A file dropped beside its zone would otherwise replace the app.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
