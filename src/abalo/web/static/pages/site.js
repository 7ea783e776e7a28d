// The site page.

import { card, el, fold, hint, refill } from "../dom.js";
import { edited, field, input, select } from "../fields.js";
import { controlFor } from "../flagging.js";
import { Panel } from "../panel.js";
import { app, ask, number, t } from "../server.js";
import { codeField, codeFor, codeOf, lettered, soilFields, statedFields, switchCode, systemsOf, whereFields } from "../site-fields.js";
import { stateOf, withMap } from "../store.js";
import { at } from "../values.js";
import { siteMap } from "./site-map.js";

export function site() {
  const state = stateOf("site", { values: { code: app.setup.shipped[0] }, view: {} });
  const { values, files } = state;
  const bind = (key) => at(values, key);
  const classes = ["soil", "use", "system"].map(bind);
  const form = el("div", { class: "form" });

  function choose(key, other, text, country) {
    bind(key).set(text);
    bind(other).set(undefined);
    switchCode(bind("code"), codeFor({ country }, values.code), classes);
    redraw();
  }
  const ontown = (town) => choose("place", "at", town.label, town.country);
  const map = siteMap(state.view, (lon, lat) => choose("at", "place", `${number(lat, 4)}; ${number(lon, 4)}`, "BR"), ontown);
  const [where, rest] = [el("div"), el("div", { class: "cards" })];

  function draw() {
    const code = codeOf(values.code);
    refill(where, whereFields(bind, ontown));
    refill(
      rest,
      card(
        t("code-and-soil"),
        codeField(bind("code"), classes, redraw),
        soilFields(bind, code, files, redraw, t("all-soils")),
        fold(t("stated"), state.open, "stated", statedFields(bind, code, files, redraw)),
        fold(
          t("reduced"),
          state.open,
          "reduced",
          hint(t("reduced-help")),
          field(t("use"), select(bind("use"), [["", "–"], ...lettered(code.uses)])),
          code.keys.includes("q") || values.q ? field(t("q"), input(bind("q"))) : null,
          code.keys.includes("q") ? null : field(t("system"), select(bind("system"), [["", "–"], ...systemsOf(code)])),
          field(t("damping"), input(bind("damping"), { placeholder: "5%" })),
        ),
      ),
    );
  }

  function redraw() {
    draw();
    edited(form);
  }

  async function compute() {
    if (!["place", "at", "ag", "zone", "ss", "sds"].some((key) => values[key])) return t("site-invitation");
    return ask("site", { values, files: await withMap(files, values.map) });
  }

  function locate({ where: { key, file }, code }) {
    if (file) return controlFor(form, file === values.map ? "map" : "logs");
    return key || code === "offline" ? null : controlFor(form, "place");
  }

  form.append(card(t("where"), where, map.node), rest);
  draw();
  const panel = new Panel("site", form, { locate, filesOpen: true });
  panel.follow(compute, (answer) => map.mark(answer?.at));
  return panel;
}
