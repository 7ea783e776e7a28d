// The screening page.

import { actions, button, card, el, fill, fold, hint, refill, rendered, row } from "../dom.js";
import { task } from "../downloads.js";
import { checkbox, edited, field, input, quantity, select } from "../fields.js";
import { dropZone, fileList } from "../files.js";
import { controlFor, rewordNotes } from "../flagging.js";
import { Panel, makeScrollable } from "../panel.js";
import { app, ask, askFile, saveAs, t } from "../server.js";
import { codeField, codeOf, lettered, mapField } from "../site-fields.js";
import { stateOf, withMap } from "../store.js";
import { at } from "../values.js";

const METHODS = ["brazil", "original", "paho"];

export function screening() {
  const state = stateOf("screening", { values: { code: app.setup.shipped[0], method: METHODS[0] } });
  const { values } = state;
  const bind = (key) => at(values, key);
  const form = el("div", { class: "form" });

  function take(ids) {
    state.files = ids;
    bind("inventory").set(Object.keys(ids)[0]);
    redraw();
  }

  async function fromStarter(name) {
    return { [name]: (await ask("starter", { name: "inventory" }))[name] };
  }
  const saver = (words, name) => task(words, async () => saveAs(await askFile("upload/content", { name, files: await fromStarter(name) }), name));

  function draw() {
    refill(
      form,
      card(
        t("inventory"),
        dropZone("inventory", t("drop-inventory"), take, { many: false }),
        fileList(state.files, Object.keys(state.files), () => take({})),
        actions(
          task(t("try-example"), async () => take(await fromStarter("inventory.xlsx"))),
          saver(t("blank-inventory"), "inventory.xlsx"),
          saver(t("survey-form"), "survey-form.pdf"),
        ),
      ),
      card(
        t("screening-method"),
        codeField(bind("code"), [], redraw, (code) => code.is_zoned),
        field(t("variant"), select(bind("method"), METHODS.map((name) => [name, t(`screen-method.${name}`)]))),
        fold(
          t("more-options"),
          state.open,
          "more",
          mapField(bind("map"), {}, redraw),
          checkbox(bind("own_ag"), t("own-ag")),
          quantity(t("area-load"), bind("area_load"), ["kgf/m2", "kN/m2"]),
          field(t("worksheet"), input(bind("worksheet"))),
        ),
        fold(
          t("anywhere"),
          state.open,
          "anywhere",
          hint(t("anywhere-help")),
          row(field(t("building-id"), input(bind("vulnerability"))), field(t("state"), input(bind("state"), { placeholder: "CE" }))),
          field(t("soil"), select(bind("soil"), [["", "–"], ...lettered(codeOf(values.code).soils)])),
        ),
      ),
    );
  }

  function redraw() {
    draw();
    edited(form);
  }

  async function compute() {
    return values.inventory ? ask("screening", { values, files: await withMap(state.files, values.map) }) : t("screening-invitation");
  }

  draw();
  const locate = ({ where: { file } }) => file && controlFor(form, file === values.map ? "map" : "inventory");
  const panel = new Panel("screening", form, { locate });
  panel.node.classList.add("wide");
  panel.follow(compute, (answer) => answer && panel.body.querySelector(".callout").after(lists(answer.id)));
  return panel;
}

/** The rows with problems and the ranking, a page at a time. A building's name opens its working. */
function lists(result) {
  const search = el("input", { type: "search" });
  const parts = [false, true].map((isRanked) => list(result, isRanked, search));
  return el("div", { class: "lists" }, field(t("search"), search), hint(t("lists-help")), parts);
}

function list(result, isRanked, search) {
  const node = el("div", { class: isRanked ? "ranked" : "unranked" });
  let asked = 0;

  async function turnTo(first) {
    const mine = ++asked;
    const form = { result, is_ranked: isRanked, search: search.value, position: first };
    const found = await ask("screening/list", form).catch((error) => error);
    if (mine !== asked) return;
    if (found instanceof Error) return fill(node, el("p", { class: "failure" }, found.message));
    const content = rendered(found.html);
    content.querySelectorAll("tbody tr").forEach((line, index) => {
      const cell = line.cells[isRanked ? 1 : 0];
      fill(cell, task(cell.textContent, () => openSheet(result, found.positions[index]), { class: "link" }));
    });
    const last = first + found.positions.length;
    const turn = (key, to, isOff) => button(t(key), () => turnTo(to), { disabled: isOff, class: "small", "data-key": key });
    const range = el("span", { class: "hint" }, t("range", { first: first + 1, last, count: found.count }));
    refill(
      node,
      content,
      found.count > found.rows && actions(turn("previous", first - found.rows, !first), range, turn("next", last, last >= found.count)),
      isRanked && search.value && !found.count && hint(t("none-found")),
    );
    makeScrollable(node);
  }

  search.addEventListener("input", () => turnTo(0));
  turnTo(0);
  return node;
}

async function openSheet(result, position) {
  const { html, title } = await ask("screening/sheet", { result, position });
  const save = async () => saveAs(await askFile("screening/sheet-pdf", { result, position }), `${title.replaceAll("/", "-")}.pdf`);
  const content = rendered(html);
  rewordNotes(content, document.querySelector(".form"));
  content.querySelector("header").append(actions(task(t("sheet-pdf"), save, { class: "primary" }), button(t("close"), () => dialog.close())));
  const dialog = el("dialog", { "aria-label": title, closedby: "any", onclose: () => dialog.remove() }, content);
  document.body.append(dialog);
  dialog.showModal();
}
