// The general page: any other command, as a form that the server describes.

import { actions, button, card, el, fill, fold, newId, refill } from "../dom.js";
import { task } from "../downloads.js";
import { checkbox, checkboxes, edited, field, input, lines, select } from "../fields.js";
import { dropZone, fileList } from "../files.js";
import { controlFor } from "../flagging.js";
import { Panel } from "../panel.js";
import { Refusal, app, ask, t, upload } from "../server.js";
import { keep, stateOf, withMap } from "../store.js";
import { asList, at } from "../values.js";

const WATCH_MS = 250;
const TEXT = /\.(toml|csv|tsv|txt|ini|xml|json|geojson)$/i;
const slug = (words) => words.replace(" ", "-");

export function studies() {
  const { commands } = app.setup;
  // `run` is the last one started: its id, and the form as it then was.
  const state = stateOf("studies", { command: "hazard", values: {}, drafts: {}, editing: null, run: null });
  const { files } = state;
  const form = el("div", { class: "form" });
  const command = () => commands.find((one) => one.words === state.command);
  const values = () => (state.values[state.command] ??= {});
  const snapshot = () => JSON.stringify([state.command, values(), files, state.drafts]);
  let isRunning = false;

  /** A file with edits of the user's is not replaced unasked. */
  function add(ids, mustAsk) {
    const lost = Object.keys(ids).filter((name) => name in state.drafts || (mustAsk && name in files && files[name] !== ids[name]));
    if (lost.length && !confirm(t("replace-sure", { names: lost.join(", ") }))) return false;
    for (const name of lost) delete state.drafts[name];
    Object.assign(files, ids);
    state.editing = null;
    return true;
  }

  async function loadStarter() {
    const { starter, example } = command();
    if (!add(starter ? await ask("starter", { name: starter }) : {}, true)) return;
    state.values[state.command] = structuredClone(example);
    redraw();
  }

  /** One file dropped on a form that has none yet is its main file. */
  function take(ids) {
    const [main] = command().fields;
    const names = Object.keys(ids);
    if (!add(ids, false)) return;
    if (main.is_file && names.length === 1 && !asList(values()[main.name]).length) values()[main.name] = main.is_many ? names : names[0];
    redraw();
  }

  function remove(name) {
    if (name in state.drafts && !confirm(t("forget-sure", { name }))) return;
    delete files[name];
    delete state.drafts[name];
    redraw();
  }

  function control({ name, label, help, is_switch, is_file, is_many }, names) {
    const binding = at(values(), name);
    const options = Object.keys(files).map((one) => [one, one]);
    if (is_switch) return checkbox(binding, label, help);
    if (is_file && is_many) return checkboxes(binding, label, options, help);
    if (is_file) return field(label, select(binding, [["", "–"], ...options]), help);
    return is_many ? field(label, lines(binding), `${help} ${t("one-a-line")}`) : field(label, input(binding, { list: ["map", "against"].includes(name) && names }), help);
  }

  function editor(name) {
    function oninput({ target }) {
      state.drafts[name] = target.value;
      edited(target);
    }
    const area = el("textarea", { class: "source", "data-key": `file:${name}`, spellcheck: "false", wrap: "off", oninput, disabled: true });
    const node = field(name, area);
    const text = name in state.drafts ? Promise.resolve(state.drafts[name]) : ask("upload/text", { name, files: { [name]: files[name] } });
    text.then((value) => Object.assign(area, { value, disabled: false }), (error) => fill(node, el("p", { class: "failure" }, error.message)));
    return node;
  }

  function draw() {
    const { help, fields, example } = command();
    const names = el("datalist", { id: newId() }, Object.keys(files).map((value) => el("option", { value })));
    const isMain = (one) => one.name in example;
    const others = fields.filter((one) => !isMain(one)).map((one) => control(one, names.id));
    function editing(name) {
      const toggle = () => {
        state.editing = state.editing === name ? null : name;
        draw();
      };
      const attributes = { class: "small", "aria-pressed": String(state.editing === name), "aria-label": t("edit-file", { name }), "data-key": `edit:${name}` };
      return TEXT.test(name) && button(t("edit"), toggle, attributes);
    }
    const titles = commands.map((one) => [one.words, t(`study.${slug(one.words)}`)]);
    refill(
      form,
      card(
        t("study-kind"),
        field(t("what-to-run"), select(at(state, "command"), titles, { onchange: draw }), help),
        actions(task(t("load-starter"), loadStarter, { "data-key": "starter" })),
      ),
      card(
        t("input-files"),
        dropZone("uploads", t("drop-files"), take, { folders: true }),
        fileList(files, Object.keys(files), remove, editing, state.drafts),
        state.editing in files && editor(state.editing),
      ),
      card(
        t("options"),
        names,
        fields.filter(isMain).map((one) => control(one, names.id)),
        others.length > 0 && fold(t("more-options"), state.open, state.command, others),
      ),
      el("div", { class: "actions launch" }, task(t("run"), start, { class: "primary", "data-key": "run" })),
    );
  }

  function redraw() {
    draw();
    edited(form);
  }

  const cancel = () => ask("studies/cancel", { run: state.run.id }).catch(() => {});

  async function start() {
    if (isRunning && !confirm(t("restart-sure"))) return;
    if (isRunning) await cancel();
    try {
      const all = { ...(await withMap(files, values().map)) };
      for (const [name, text] of Object.entries(state.drafts)) all[name] = await upload(new Blob([text]), name);
      const id = await ask("studies/start", { command: state.command, values: values(), files: all });
      state.run = { id, command: state.command, form: snapshot() };
      keep();
      panel.node.scrollIntoView({ block: "nearest" });
      watch(state.run);
    } catch (error) {
      panel.refuse(error);
    }
  }

  async function watch(run) {
    const [bar, words] = [el("progress", { "aria-label": t("working") }), el("p", {}, t("working"))];
    panel.outdate(el("div", { class: "running" }, words, bar, button(t("cancel"), cancel)));
    if (!panel.body.querySelector(".document")) fill(panel.body);
    isRunning = true;
    while (run === state.run) {
      const found = await ask("studies/watch", { run: run.id }).catch((refusal) => ({ refusal }));
      if (run !== state.run || !form.isConnected) return;
      if (found.result || found.refusal) return finish(run, found);
      if (found.progress) {
        Object.assign(bar, { max: found.progress.total, value: found.progress.done });
        fill(words, t("progress", found.progress));
      }
      await new Promise((resolve) => setTimeout(resolve, WATCH_MS));
    }
  }

  function finish(run, { result, refusal }) {
    isRunning = false;
    panel.page = slug(run.command);
    if (result) panel.show(result);
    else if (refusal.code === "cancelled") panel.invite(refusal.message);
    else panel.refuse(refusal instanceof Error ? refusal : new Refusal(refusal));
    if (!result) state.run = null;
    noteChanges();
  }

  function noteChanges() {
    if (isRunning || panel.node.dataset.state !== "fresh") return;
    const [ran, now] = [state.run.form, snapshot()].map(JSON.parse);
    // Files that were added since cannot have changed the result.
    now[2] = Object.fromEntries(Object.keys(ran[2]).map((name) => [name, files[name]]));
    const hasChanged = JSON.stringify(now) !== state.run.form;
    panel.body.classList.toggle("changed-since", hasChanged);
    fill(panel.notice, hasChanged && el("p", { class: "changed" }, t("changed-since")));
  }

  function locate({ where: { file }, code, message }) {
    if (["flag-value", "no-record-file"].includes(code)) {
      const lacking = command().fields.find((one) => message.startsWith(`--${one.name} `)) ?? command().fields[0];
      return controlFor(form, lacking.name);
    }
    return file && (controlFor(form, `file:${file}`) ?? controlFor(form, "uploads"));
  }

  draw();
  const panel = new Panel("studies", form, { locate });
  form.addEventListener("edit", noteChanges);
  panel.node.addEventListener("files-sent", draw);
  panel.invite(t("studies-invitation"));
  if (state.run) watch(state.run);
  return panel;
}
