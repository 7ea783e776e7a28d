// The maps that the browser keeps for the other pages.

import { actions, button, card, el, hint, iconButton, refill } from "../dom.js";
import { task } from "../downloads.js";
import { field, input } from "../fields.js";
import { dropZone } from "../files.js";
import { ask, saveAs, t } from "../server.js";
import { lasting, savedMaps, sendToStudies } from "../store.js";

/** `made` gives the text of the map being digitised, and `naming` is the binding of its name. */
export function savedMapsCard(made, naming) {
  const body = el("div", { onedit: (event) => event.stopPropagation() });

  function add(maps) {
    const names = Object.keys(maps);
    const taken = names.filter((name) => Object.hasOwn(savedMaps(), name));
    if (taken.length && !confirm(t("replace-sure", { names: taken.join(", ") }))) return;
    lasting.set("maps", { ...savedMaps(), ...maps });
    draw(t("map-saved", { name: names.join(", ") }));
  }

  async function save() {
    const stem = (naming.get() ?? t("map-default-name")).replace(/\.geojson$/i, "").replace(/[\\/]/g, "-");
    add({ [`${stem}.geojson`]: await made() });
  }

  async function take(files) {
    const read = async (name) => [name, await ask("upload/text", { name, files })];
    add(Object.fromEntries(await Promise.all(Object.keys(files).map(read))));
  }

  function forget(name) {
    const { [name]: _, ...others } = savedMaps();
    if (confirm(t("forget-sure", { name }))) lasting.set("maps", others);
    draw();
  }

  async function send(name, node) {
    if (await sendToStudies(name, new Blob([savedMaps()[name]]))) node.textContent = t("sent", { name });
  }

  function draw(told) {
    const item = ([name, text]) =>
      el(
        "li",
        {},
        button(name, () => saveAs(new Blob([text]), name), { class: "link" }),
        task(t("send"), (node) => send(name, node), { class: "small" }),
        iconButton("×", t("remove", { name }), () => forget(name)),
      );
    refill(
      body,
      field(t("map-name"), input(naming, { placeholder: t("map-default-name") })),
      actions(task(t("save-map"), save, { class: "primary", "data-key": "save-map" })),
      told && el("p", { class: "told", role: "status" }, told),
      el("ul", { class: "files" }, Object.entries(savedMaps()).map(item)),
      dropZone("maps", t("drop-maps"), take),
      hint(t("saved-maps-help")),
    );
  }

  draw();
  return card(t("saved-maps"), body);
}
