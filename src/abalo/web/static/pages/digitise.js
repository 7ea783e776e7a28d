// The page that turns the standard's picture into a map. All that is clicked is in the step's two tables.

import { actions, button, card, el, failure, fold, hint, refill, row } from "../dom.js";
import { edited } from "../fields.js";
import { fieldAt } from "../forms/form.js";
import { t } from "../server.js";
import { isRing, Picture } from "./digitise-picture.js";
import { lineRow, placedFaults, pointRow, showResiduals } from "./digitise-rows.js";
import { ClickTable, digestOf } from "./digitise-tables.js";

const TOOLS = ["extend", "insert", "erase"];
const LEAST_CLICKS_OF_RING = 3;

/** Return the page of `zoning georeference`. */
export function digitise(step) {
  const { view } = step;
  view.mode ??= "points";
  view.tool ??= "extend";
  view.line ??= 0;

  const tables = {
    points: new ClickTable(step, "points", () => step.redraw()),
    lines: new ClickTable(step, "lines", () => step.redraw()),
  };
  const picture = new Picture(step, tables, edit);
  const filePart = el("div");
  const toolsPart = el("div");
  const helpPart = el("div");
  const cardsPart = el("div", { class: "cards" });
  const pictureCard = el("section", { class: "card" }, filePart, toolsPart, picture.node, helpPart);
  const node = el("div", { class: "cards digitising" }, pictureCard, cardsPart);
  let freshAnswer = null;

  function hasClicks() {
    return Boolean(step.draft.flags.points || step.draft.flags.lines);
  }

  /** Return whether the clicks were made on another picture than the one that is there now. */
  function isOtherPicture() {
    const clickedOn = step.draft.aside.picture;
    const digest = digestOf(step, "image");
    return Boolean(hasClicks() && clickedOn && digest && digest !== clickedOn);
  }

  /** Take the present picture for that of the clicks, unless they have one. The next edit saves this too. */
  function notePicture() {
    const digest = digestOf(step, "image");
    if (digest && !(hasClicks() && step.draft.aside.picture)) step.draft.aside.picture = digest;
  }

  function save() {
    edited(node);
    step.redraw();
  }

  function edit(flag, action) {
    if (isOtherPicture() || !tables[flag].items()) return;
    tables[flag].change(action);
    save();
  }

  /** Change what this tab shows, and nothing in the step. */
  function look(changes) {
    Object.assign(view, { moving: null }, changes);
    step.redraw();
  }

  function otherPictureQuestion() {
    function keepClicks() {
      step.draft.aside.picture = digestOf(step, "image");
      save();
      picture.focus();
    }
    function startAfresh() {
      delete step.draft.flags.points;
      delete step.draft.flags.lines;
      keepClicks();
    }
    return el(
      "div",
      { class: "told", role: "alert", "data-key": "other-picture", tabindex: -1 },
      el("p", {}, t("digitise-other-picture")),
      actions(
        button(t("digitise-start-afresh"), startAfresh, { class: "primary", "data-key": "picture:afresh" }),
        button(t("digitise-keep-clicks"), keepClicks, { "data-key": "picture:keep" }),
      ),
    );
  }

  /** Return the buttons that choose `view[name]`. */
  function switches(name, values) {
    const buttons = values.map((value) => {
      const attributes = { "aria-pressed": String(view[name] === value), "data-key": `${name}:${value}` };
      return button(t(`digitise-${name}-${value}`), () => look({ [name]: value }), attributes);
    });
    return el("div", { class: "tabs" }, buttons);
  }

  function lineTools() {
    const lines = tables.lines.items() ?? [];
    const clicks = lines[view.line]?.clicks;
    if (!clicks) return null;
    function startLine() {
      look({ line: lines.length });
      picture.focus();
    }
    function closeRing() {
      edit("lines", (items) => items[view.line].clicks.push(clicks[0]));
      picture.focus();
    }
    const canClose = clicks.length >= LEAST_CLICKS_OF_RING && !isRing(clicks);
    return actions(
      switches("tool", TOOLS),
      button(t("digitise-close-ring"), closeRing, { disabled: !canClose }),
      button(t("digitise-new-line"), startLine),
    );
  }

  function help() {
    if (view.mode === "points") {
      const point = tables.points.items()?.[view.moving];
      return point ? t("digitise-help-moving", { number: point.row }) : t("digitise-help-points");
    }
    const isStarted = Boolean(tables.lines.items()?.[view.line]);
    return t(`digitise-help-${isStarted ? view.tool : "start"}`, { number: view.line + 1 });
  }

  /** Return the card of a table. Its newest item is first, and so right under the picture. */
  function tableCard(flag, rowOf) {
    const items = tables[flag].items();
    const refusal = tables[flag].failure();
    const page = { step, tables, edit, look, picture };
    const rows = (items ?? []).map((item, index) => rowOf(page, item, index));
    const content = el(
      "div",
      { class: "field", "data-key": flag, tabindex: -1 },
      refusal && failure(t("digitise-unopened", { reason: refusal })),
      el("ul", { class: "clicked" }, rows.reverse()),
    );
    return card(t(`fit.${flag}`), content);
  }

  function optionsCard() {
    return card(
      t("digitise-options"),
      row(fieldAt(step, "--fit"), fieldAt(step, "--edition")),
      fieldAt(step, "--snap"),
      fieldAt(step, "--coverage"),
      step.draft.flags.image && fieldAt(step, "--image"),
      fold(t("digitise-tables"), view, "showsTables", fieldAt(step, "--points"), fieldAt(step, "--lines")),
    );
  }

  function draw() {
    notePicture();
    const hasPicture = Boolean(step.draft.flags.image);
    const canClick = hasPicture && !isOtherPicture();
    view.line = Math.min(view.line, tables.lines.items()?.length ?? view.line);
    // Once it is chosen, the picture's field gives its room to the picture.
    refill(filePart, !hasPicture && fieldAt(step, "--image"), isOtherPicture() && otherPictureQuestion());
    refill(toolsPart, canClick && actions(switches("mode", ["points", "lines"])));
    refill(helpPart, canClick && [view.mode === "lines" && lineTools(), hint(help())]);
    picture.draw();

    const cards = [tableCard("points", pointRow), tableCard("lines", lineRow)];
    if (view.mode === "lines") cards.reverse();
    refill(cardsPart, (hasPicture || hasClicks()) && cards, optionsCard());
    showResiduals(node, freshAnswer);
  }

  function onAnswer(answer) {
    freshAnswer = answer;
    showResiduals(node, answer);
  }

  node.addEventListener("edit", () => picture.draw());

  return {
    node,
    draw,
    onAnswer,
    placeFaults: (faults) => placedFaults(tables, faults),
  };
}
