// The building page: one building file, edited in a form or as its text.

import { actions, button, card, el, fold, hint, refill } from "../dom.js";
import { task } from "../downloads.js";
import { edited } from "../fields.js";
import { dropZone, fileList } from "../files.js";
import { controlFor } from "../flagging.js";
import { Panel } from "../panel.js";
import { Refusal, app, ask, saveAs, t } from "../server.js";
import { lasting, stateOf, withMap } from "../store.js";
import { asList } from "../values.js";
import { buildingForm } from "./building-form.js";

const MOST_UNDONE = 10;

/** `text` is the file as last read or written. While it `isUnread`, it is ahead of `data`. */
const blank = () => ({
  name: "building.toml",
  data: { format: app.setup.format, site: {}, design: { code: app.setup.shipped[0] }, storeys: [{}] },
  text: "",
  isUnread: false,
  asText: false,
  files: {},
  units: {},
  columns: [],
  frame: null,
  told: [],
  open: {},
});

export function building() {
  const state = stateOf("building", blank());
  const form = el("div", { class: "form" });
  const history = stateOf("history", { undo: [], redo: [] });
  const isBlank = () => !state.isUnread && JSON.stringify(state.data) === JSON.stringify(blank().data);
  // A form with these tables emptied still has them, so that a refusal names the field and not the table.
  const data = () => ({ ...state.data, site: state.data.site ?? {}, design: state.data.design ?? {} });

  /** A copy of the "storeys" alone, so that undoing a paste leaves the other fields as they now are, or of "all". */
  const copy = (part) => structuredClone({ part, kept: part === "all" ? state : [state.data.storeys, state.units, state.told] });

  function remember(part) {
    Object.assign(history, { undo: [...history.undo, copy(part)].slice(-MOST_UNDONE), redo: [] });
    controlFor(form, "undo").disabled = false;
    controlFor(form, "redo").disabled = true;
  }

  function travel(from, to) {
    const { part, kept } = history[from].pop();
    history[to].push(copy(part));
    if (part === "all") Object.assign(state, kept);
    else [state.data.storeys, state.units, state.told] = kept;
    redraw();
  }

  function redraw() {
    draw();
    edited(form);
  }

  function replace(next) {
    remember("all");
    Object.assign(state, blank(), next);
    redraw();
  }

  async function read() {
    const { name, text } = state;
    const found = await ask("building/read", { name, text });
    if (text === state.text) Object.assign(state, { data: found, isUnread: false, units: {} });
  }

  const written = async () => (state.isUnread ? state.text : ask("building/write", { name: state.name, text: state.text, data: data() }));

  /** A text that cannot be read opens as text, to be mended. */
  async function open(name, files) {
    const text = await ask("upload/text", { name, files });
    const found = await ask("building/read", { name, text }).catch(() => null);
    delete files[name];
    replace({ name, text, files, ...(found ? { data: found } : { isUnread: true, asText: true }) });
  }

  async function take(ids) {
    const names = Object.keys(ids).filter((name) => /\.toml$/i.test(name));
    const texts = await Promise.all(names.map((name) => ask("upload/text", { name, files: ids })));
    const buildings = names.length > 1 ? names.filter((_, index) => /^\s*\[design\]/m.test(texts[index])) : names;
    if (buildings.length > 1) throw new Refusal({ message: t("several-buildings", { names: buildings.join(", ") }) });
    if (buildings.length) return open(buildings[0], ids);
    attach(ids);
  }

  function attach(ids) {
    Object.assign(state.files, ids);
    state.open.files = true;
    redraw();
  }

  async function example(kind, name) {
    const files = await ask("starter", { name: kind });
    await open(name, { [name]: files[name] });
  }

  async function view(asText) {
    if (asText) state.text = await written();
    else if (state.isUnread) await read();
    state.asText = asText;
    redraw();
  }

  function editor() {
    function oninput({ target }) {
      Object.assign(state, { text: target.value, isUnread: true });
      edited(target);
    }
    const area = el("textarea", { class: "source", "data-key": "text", "aria-label": t("as-text"), spellcheck: "false", wrap: "off", oninput });
    area.value = state.text;
    return card(state.name, hint(t("text-help")), el("div", { class: "field" }, area));
  }

  function draw() {
    const last = isBlank() && lasting.get("building");
    const tab = (words, asText) => task(words, () => view(asText), { "aria-pressed": String(state.asText === asText), "data-key": `view-${asText}` });
    const remove = (name) => {
      delete state.files[name];
      redraw();
    };
    // The text has the browser's own undo.
    const step = (from, to) => button(t(from), () => travel(from, to), { disabled: !history[from].length || (state.asText && history[from].at(-1).part !== "all"), "data-key": from });
    refill(
      form,
      card(
        t("building-file"),
        actions(
          task(t("save-file"), async () => saveAs(new Blob([await written()]), state.name), { class: "primary" }),
          button(t("new"), () => replace({})),
          task(t("example-school"), () => example("building", "building.toml")),
          task(t("example-frame"), () => example("frame", "school.toml")),
          last && button(t("restore"), () => replace(last)),
        ),
        dropZone("open", t("drop-building"), take),
        fold(
          t("named-files", { count: Object.keys(state.files).length }),
          state.open,
          "files",
          hint(t("named-files-help")),
          dropZone("files", t("drop-files"), attach, { folders: true }),
          fileList(state.files, Object.keys(state.files), remove),
        ),
      ),
      el("div", { class: "actions toolbar" }, el("div", { class: "tabs" }, tab(t("as-form"), false), tab(t("as-text"), true)), step("undo", "redo"), step("redo", "undo")),
      state.asText ? editor() : buildingForm(state, redraw, remember),
    );
  }

  async function compute() {
    if (isBlank()) return t("building-invitation");
    try {
      lasting.set("building", state);
    } catch {
      // Only the copy for a later visit is lost: the tab keeps its own.
    }
    if (state.isUnread) await read();
    return ask("building/check", { name: state.name, data: data(), files: await withMap(state.files, state.data.site?.map) });
  }

  function locate({ where: { file, key } }) {
    if (file && file !== state.name) return controlFor(form, asList(state.data.site?.logs).includes(file) && !state.asText ? "site.logs" : "files");
    if (state.asText) return file ? controlFor(form, "text") : null;
    return /^storeys\[\d+\]$/.test(key) ? controlFor(form, `${key}.weight`) : null;
  }

  draw();
  const panel = new Panel("building", form, { locate });
  panel.follow(compute);
  return panel;
}
