// Fields that name files, and the list of a project's files.

import { addressOf, pathFrom, tidyPath } from "./addresses.js";
import { actions, button, el, fill, hint, iconButton, newId, showDialog, task } from "./dom.js";
import { edited } from "./fields.js";
import { app, Refusal, saveAs, t } from "./server.js";
import { asList, asText } from "./values.js";

const EDITABLE = /\.(csv|tsv|txt|dat|toml|ini|xml|(geo)?json)$/i;
// Short tables that are often on paper, or in a few cells of a spreadsheet.
const TYPED_KINDS = ["log", "spectrum", "results"];

/** Return the folder from which a key's paths start, as a path from the served folder. */
function startOf(step, key) {
  const isOfJobFile = step.jobFile && !key.startsWith("--");
  return isOfJobFile ? `${step.project}/${step.jobFile}/..` : step.project;
}

/** Return the path by which a key names one of the project's files. */
export function nameInField(step, key, name) {
  return pathFrom(startOf(step, key), `${step.project}/${name}`);
}

function nameInProject(step, key, value) {
  return pathFrom(step.project, `${startOf(step, key)}/${asText(value)}`);
}

/** Return whether a file's name ends as those of one of these kinds do. */
function looksLike(name, kinds) {
  return kinds.some((kind) => app.setup.suffixes[kind].some((suffix) => name.toLowerCase().endsWith(suffix)));
}

/** Put files in a field: after those of a list, or in place of its one. Return whether a notice has said so. */
export function addFiles(step, shape, binding, names) {
  const values = names.map((name) => nameInField(step, binding.key, name));
  if (shape.kind === "file") {
    // The others may be files that this one names.
    binding.set(values.find((value) => looksLike(value, shape.accepts)) ?? values[0]);
    return false;
  }
  const earlier = asList(binding.get());
  binding.set([...new Set([...earlier, ...values])]);
  if (earlier.length === 0 || values.every((value) => earlier.includes(value))) return false;

  function keepOnlyNew() {
    binding.set(values);
    step.edit(document.body);
    step.redraw();
  }
  const words = t("added-to-list", {
    names: values.join(", "),
    label: shape.label,
    others: earlier.join(", "),
  });
  step.tell(words, button(t("only-new"), keepOnlyNew, { class: "small" }));
  return true;
}

/** Return the files of a drop, or refuse a folder, whose files a drop does not bring. */
export function droppedFiles(event) {
  if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
    throw new Refusal({ message: t("folder-dropped") });
  }
  return [...event.dataTransfer.files];
}

/** Send the browser's files one by one through `upload`, and return their names in the project. */
export async function uploadAll(files, upload) {
  const limit = app.setup.most_files;
  if (files.length > limit) throw new Refusal({ message: t("too-many", { limit }) });
  const names = [];
  for (const file of files) names.push(await upload(file));
  return names;
}

/** Return a place to drop or choose files, which `take` gets. With `folders`, a whole folder can be chosen too. */
export function dropZone(words, take, { folders = false, extra = null } = {}) {
  const failureNote = el("p", { class: "failure", role: "alert" });

  async function receive(findFiles) {
    fill(failureNote);
    zone.ariaBusy = "true";
    try {
      const files = findFiles();
      if (files.length > 0) await take(files);
    } catch (error) {
      fill(failureNote, error.message);
    }
    zone.ariaBusy = "false";
  }

  /** Return the browser's own file picker, hidden, and a button that opens it. */
  function chooser(label, attributes) {
    async function onchange() {
      await receive(() => [...picker.files]);
      picker.value = "";
    }
    const picker = el("input", { type: "file", hidden: true, multiple: true, onchange, ...attributes });
    return [picker, button(label, () => picker.click(), { class: "small", "aria-description": words })];
  }

  function ondrop(event) {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.remove("over");
    receive(() => droppedFiles(event));
  }

  const zone = el(
    "div",
    {
      class: "drop",
      ondrop,
      ondragenter: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
    },
    el("span", {}, words),
    chooser(t("choose-files")),
    folders && chooser(t("choose-folder"), { webkitdirectory: true }),
    extra,
  );
  return el("div", {}, zone, failureNote);
}

/** Open a dialog in which a small text file of the draft is edited. It is saved as it is typed. */
function editText(step, name, placeholder) {
  function oninput() {
    step.draft.texts[name] = area.value;
    step.edit(area);
  }
  const attributes = { class: "source", "data-key": `text:${name}`, "aria-label": name, wrap: "off" };
  const area = el("textarea", { ...attributes, spellcheck: "false", placeholder, oninput });
  area.value = step.draft.texts[name];
  const dialog = showDialog(
    name,
    area,
    hint(t("text-saved")),
    actions(button(t("close"), () => dialog.close())),
  );
  dialog.addEventListener("close", async () => {
    await step.flush();
    await step.loadFiles();
    step.redraw();
  });
}

/** Open one of the project's small text files in a dialog, to be edited. */
export async function editFile(step, name) {
  await step.takeText(name);
  editText(step, name);
}

/** Return the buttons that download one of the project's files and, if it is a text of its own, edit it. */
function fileButtons(step, file) {
  const { name } = file;
  const download = async () => saveAs(await step.askFile("file/content", { name }), name);

  const edit = () => editFile(step, name);

  const isOwnText = EDITABLE.test(name) && !file.origin && !name.startsWith("../") && name !== step.jobFile;
  return [
    isOwnText && task(t("edit"), edit, { class: "small", "aria-label": t("edit-file", { name }) }),
    task("↓", download, {
      class: "icon",
      "aria-label": t("download", { name }),
      title: t("download", { name }),
    }),
  ];
}

function originNote({ project, step, title, is_current: isCurrent }) {
  return el(
    "small",
    { class: isCurrent ? "origin" : "origin outdated" },
    t("from-step"),
    " ",
    el("a", { href: addressOf(project, step) }, title),
    !isCurrent && ` (${t("outdated")})`,
  );
}

function optionsOf(step, item, key, chosenValues) {
  const option = (value, label) => !chosenValues.includes(value) && el("option", { value }, label);
  const groups = new Map();
  for (const file of step.files) {
    if (file.name === step.jobFile || !file.kinds.some((kind) => item.accepts.includes(kind))) continue;
    const group = file.origin ? `${t("from-step")} ${file.origin.title}` : t("project-files");
    const label = file.origin ? file.name.split("/").pop() : file.name.replace(/^\.\.\//, "");
    const entry = option(nameInField(step, key, file.name), label);
    if (entry) groups.set(group, [...(groups.get(group) ?? []), entry]);
  }
  return [
    (item.choices ?? []).map(({ value, label }) => option(value, label)),
    [...groups].map(([label, options]) => el("optgroup", { label }, options)),
  ];
}

/** Return the whole labelled field of a `file`, or of `several` of them. */
export function fileField(step, shape, binding) {
  const isMany = shape.kind === "several";
  const item = isMany ? shape.item : shape;
  const values = asList(binding.get());

  function commit() {
    edited(node.isConnected ? node : document.querySelector(".form"));
    step.redraw();
  }

  function choose() {
    binding.set(isMany ? [...values, list.value] : list.value);
    commit();
  }

  function remove(index) {
    const rest = values.filter((_, position) => position !== index);
    binding.set(rest.length > 0 ? rest : undefined);
    list.focus();
    commit();
  }

  async function take(files) {
    addFiles(step, shape, binding, await uploadAll(files, (file) => step.upload(file)));
    commit();
  }

  function typeNew(kind) {
    const taken = [...step.files.map((file) => file.name), ...Object.keys(step.draft.texts)];
    let number = 1;
    while (taken.includes(`${t(`new-file-${kind}`)}-${number}.csv`)) number += 1;
    const name = `${t(`new-file-${kind}`)}-${number}.csv`;
    step.draft.texts[name] = "";
    binding.set(
      isMany ? [...values, nameInField(step, binding.key, name)] : nameInField(step, binding.key, name),
    );
    commit();
    editText(step, name, t(`typed-example-${kind}`));
  }

  function chosenItem(value, index) {
    const name = nameInProject(step, binding.key, value);
    const file = step.files.find((candidate) => candidate.name === name);
    const origin = file?.origin ?? step.news?.origins.find((candidate) => candidate.name === name);
    const shipped = item.choices?.find((choice) => choice.value === value);
    const words = shipped?.label ?? (origin ? name.split("/").pop() : asText(value));
    return el(
      "li",
      { "data-key": isMany && `${binding.key}[${index + 1}]`, tabindex: isMany && -1 },
      el("span", {}, words, origin && originNote(origin)),
      file && fileButtons(step, file),
      iconButton("×", t("remove", { name: words }), () => remove(index)),
    );
  }

  let prompt = shape.default ?? t("choose");
  if (values.length > 0) prompt = isMany ? t("add-file") : t("other-file");
  const options = optionsOf(step, item, binding.key, values);
  const list = el(
    "select",
    { id: newId(), "data-key": binding.key },
    el("option", { value: "" }, prompt),
    options,
  );
  list.addEventListener("change", choose);
  const typedKind = TYPED_KINDS.find((kind) => item.accepts.includes(kind));
  const extra = typedKind && button(t("type-file"), () => typeNew(typedKind), { class: "small" });
  const node = el(
    "div",
    { class: "field broad file-field" },
    el("label", { for: list.id }, shape.label),
    el("ul", { class: "files" }, values.map(chosenItem)),
    list,
    dropZone(t("drop-here"), take, { extra }),
    shape.help && el("small", {}, shape.help),
  );
  return node;
}

/** Return the list of the project's own files, each marked if this step does not read it. */
export function projectFileList(step, offer) {
  const used = step.news?.used?.map(tidyPath);
  const jobFiles = step.outline.steps.map((other) => other.job_file);

  async function remove(name) {
    if (!confirm(t("remove-file-sure", { name }))) return;
    await step.ask("file/remove", { name });
    await step.loadFiles();
    step.redraw();
    step.watch();
  }

  function fileItem(file) {
    const { name } = file;
    const isUnused = used && !used.includes(name);
    const removeLabel = t("remove", { name });
    return el(
      "li",
      {},
      el("span", {}, name, used && el("small", {}, isUnused ? t("file-unused") : t("file-used"))),
      isUnused && button(t("use-here"), () => offer(step, [name], file.kinds), { class: "small" }),
      fileButtons(step, file),
      task("×", () => remove(name), { class: "icon", "aria-label": removeLabel, title: removeLabel }),
    );
  }

  const isOwn = (file) => !file.origin && !file.name.startsWith("../") && !jobFiles.includes(file.name);
  return el("ul", { class: "files" }, step.files.filter(isOwn).map(fileItem));
}
