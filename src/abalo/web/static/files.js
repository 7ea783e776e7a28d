// Taking files from the user, by a button or a drop, and listing those that a page holds.

import { button, el, fill, iconButton } from "./dom.js";
import { task } from "./downloads.js";
import { Refusal, app, askFile, saveAs, t, upload } from "./server.js";

/** `take` gets the files' ids by their names. With `folders`, a whole folder may be chosen. */
export function dropZone(key, words, take, { many = true, folders = false } = {}) {
  const failure = el("p", { class: "failure", role: "alert" });

  async function receive(files) {
    fill(failure);
    zone.ariaBusy = "true";
    try {
      const limit = many ? app.setup.most_files : 1;
      if (files.length > limit) throw new Refusal({ message: t("too-many", { limit }) });
      const ids = {};
      for (const file of files) ids[file.webkitRelativePath || file.name] = await upload(file, file.name);
      if (files.length) await take(ids);
    } catch (error) {
      fill(failure, error.message);
    }
    zone.ariaBusy = "false";
  }

  function chooser(label, attributes, own) {
    async function onchange() {
      await receive([...picker.files]);
      picker.value = "";
    }
    const picker = el("input", { type: "file", hidden: true, onchange, ...attributes });
    return [picker, button(label, () => picker.click(), own)];
  }

  function ondrop(event) {
    event.preventDefault();
    zone.classList.remove("over");
    const hasFolder = [...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) fill(failure, t("folder-dropped"));
    else receive([...event.dataTransfer.files]);
  }

  const zone = el(
    "div",
    { class: "drop", ondrop, ondragenter: () => zone.classList.add("over"), ondragleave: () => zone.classList.remove("over") },
    el("span", {}, words),
    chooser(t(many ? "choose-files" : "choose-file"), { multiple: many, "data-files": key }, { "data-key": key, "aria-description": words }),
    folders && chooser(t("choose-folder"), { webkitdirectory: true }),
  );
  return el("div", { class: "field" }, zone, failure);
}

/** Each of `names`, to download or remove, and with whatever `more` adds. `drafts` are edited texts. */
export function fileList(files, names, remove, more = () => null, drafts = {}) {
  const save = async (name) => saveAs(name in drafts ? new Blob([drafts[name]]) : await askFile("upload/content", { name, files: { [name]: files[name] } }), name);
  const item = (name) =>
    el(
      "li",
      {},
      Object.hasOwn(files, name) ? task(name, () => save(name), { class: "link" }) : el("span", {}, t("file-lacking", { name })),
      more(name),
      iconButton("×", t("remove", { name }), () => remove(name)),
    );
  return el("ul", { class: "files" }, names.map(item));
}
