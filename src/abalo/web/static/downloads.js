// A result's report and files.

import { actions, button, el, fill, rendered } from "./dom.js";
import { ask, askFile, saveAs, t } from "./server.js";
import { sendToStudies } from "./store.js";

// Those that another job can read.
const INPUTS = /^(spectra\/[^/]*\.csv|record-\d+\.csv|surface-record\.csv|coefficients\.csv|(sources|contours)\.geojson|(events|mainshocks)\.csv)$/;
// Which parts are open, by page, so that an edit does not close them.
const opened = new Map();

/** A button that is busy while it works, and says beside itself why it failed. */
export function task(words, work, attributes = {}) {
  const node = button(
    words,
    async () => {
      if (node.ariaBusy === "true") return;
      node.parentNode.querySelector(":scope > .failure")?.remove();
      node.ariaBusy = "true";
      try {
        await work(node);
      } catch (error) {
        node.parentNode?.append(el("p", { class: "failure", role: "alert" }, error.message));
      }
      node.ariaBusy = "false";
    },
    attributes,
  );
  return node;
}

function lazy(key, title, isOpen, load) {
  const body = el("div");
  async function ontoggle({ target }) {
    opened.set(key, target.open);
    if (!target.open || body.firstChild) return;
    fill(body, el("p", { class: "hint" }, t("working")));
    fill(body, await load().catch((error) => el("p", { class: "failure" }, error.message)));
  }
  return el("details", { open: opened.get(key) ?? isOpen, ontoggle }, el("summary", {}, title), body);
}

export function downloads({ page, filesOpen }, result) {
  const fetched = (name) => askFile("result/file", { result, name });
  const saver = (words, name, attributes) => task(words, async () => saveAs(await fetched(name), name), attributes);

  async function send(name, node) {
    for (const one of name === "coefficients.csv" ? [name, "coefficients.toml"] : [name]) {
      if (!(await sendToStudies(`${page}/${one}`, await fetched(one)))) return;
    }
    node.textContent = t("sent", { name: `${page}/${name}` });
    node.dispatchEvent(new Event("files-sent", { bubbles: true }));
  }

  async function files() {
    const names = await ask("result/files", { result });
    const item = (name) =>
      el("li", {}, saver(name, name, { class: "link" }), INPUTS.test(name) && task(t("send"), (node) => send(name, node), { class: "small" }));
    return el("ul", { class: "files" }, names.toSorted((a, b) => b.startsWith("spectra/") - a.startsWith("spectra/")).map(item));
  }

  async function report() {
    const content = rendered(await ask("result/report", { result }));
    for (const image of content.querySelectorAll("img")) image.setAttribute("loading", "lazy");
    return content;
  }

  return {
    bar: actions(saver(t("pdf"), "report.pdf", { class: "primary" }), saver(t("docx"), "report.docx"), saver(t("zip"), "results.zip")),
    more: el("div", { class: "more" }, lazy(`${page} files`, t("each-file"), filesOpen, files), lazy(`${page} report`, t("whole-report"), false, report)),
  };
}
