// The page that turns the standard's picture into a map.

import { actions, button, card, el, fill, hint, refill, row, svg } from "../dom.js";
import { checkbox, edited, field, input, select } from "../fields.js";
import { dropZone } from "../files.js";
import { controlFor } from "../flagging.js";
import { Panel } from "../panel.js";
import { Refusal, app, ask, askFile, t } from "../server.js";
import { stateOf } from "../store.js";
import { at } from "../values.js";
import { Viewport, pathOf } from "../viewport.js";
import { FIRST_ROW, firstRows, isKnown, isTraced, lineTable, pointTable, showResiduals } from "./digitise-tables.js";
import { savedMapsCard } from "./saved-maps.js";

const FITS = ["affine", "quadratic", "thin-plate"];
const LEAST_POINTS = 3;

export function digitise() {
  const state = stateOf("digitise", { points: [], lines: [], mode: "points", active: 0, view: {}, values: { fit: FITS[0] } });
  const bind = (key) => at(state.values, key);
  const [top, stage, tools, tables] = [el("div"), el("div"), el("div"), el("div", { class: "cards" })];
  const form = el("div", { class: "form" }, card(t("picture"), top, tools, stage), tables, savedMapsCard(made, at(state, "mapName")));
  const name = () => Object.keys(state.files)[0];
  let viewport = null;
  let answer = null;

  function marks(pixels) {
    const dot = (at, kind, r) => svg("circle", { class: kind, cx: pixels(at)[0], cy: pixels(at)[1], r });
    const label = (at, words) => svg("text", { class: "label", x: pixels(at)[0] + 8, y: pixels(at)[1] - 8 }, words);
    const line = ({ clicks, ag }, index) =>
      clicks.length > 0 &&
      svg(
        "g",
        { class: index === state.active && state.mode === "lines" ? "traced active" : "traced" },
        svg("path", { d: pathOf(clicks.map(pixels)) }),
        clicks.map((at) => dot(at, "click", 2.5)),
        label(clicks[0], `${ag ?? "?"} g`),
      );
    const point = (one, index) => [dot(one.at, isKnown(one) ? "control" : "control unknown", 6), dot(one.at, "centre", 1), label(one.at, index + FIRST_ROW)];
    return [state.lines.map(line), state.points.map(point)];
  }

  function onpick(at) {
    if (at.some((value, axis) => value < 0 || value > state.size[axis])) return;
    if (state.mode === "points") state.points.push({ at });
    else (state.lines[state.active] ??= { clicks: [] }).clicks.push(at);
    redraw();
    if (state.mode === "points") controlFor(form, `points[${state.points.length - 1 + FIRST_ROW}].place`).focus({ preventScroll: true });
  }

  async function pictureOf(files) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(await askFile("digitising/picture", { name: Object.keys(files)[0], files })) });
    await image.decode();
    return image;
  }

  function stageOn({ src, width, height }) {
    const ground = svg("image", { href: src, width, height });
    viewport = new Viewport({ label: t("picture"), view: state.view, spans: [20, 3 * Math.max(width, height)], ground, marks, onpick });
    viewport.node.classList.add("large");
    fill(stage, viewport.node);
    if (!state.view.span) viewport.fit(0, 0, width, height);
  }

  /** The clicks stay only with the picture that they were made on. */
  async function take(files) {
    const image = await pictureOf(files);
    const isSame = Object.keys(files)[0] === name() && String(state.size) === String([image.width, image.height]);
    if (!isSame && state.points.length + state.lines.length && !confirm(t("other-picture"))) return;
    Object.assign(state, { files, size: [image.width, image.height] }, !isSame && { points: [], lines: [], active: 0, mode: "points", view: {} });
    stageOn(image);
    redraw();
  }

  function change(action) {
    action();
    redraw();
  }

  function drawTools() {
    const mode = (key) => button(t(`mode-${key}`), () => change(() => (state.mode = key)), { "aria-pressed": String(state.mode === key), "aria-label": t(`mode-${key}`), "data-key": key });
    const clicks = state.lines[state.active]?.clicks ?? [];
    const tool = (key, action, isOff) => button(t(key), () => change(action), { disabled: isOff, class: "small", "data-key": key });
    const ofLines = [
      tool("new-line", () => (state.active = state.lines.push({ clicks: [] }) - 1), !clicks.length),
      tool("undo-click", () => clicks.pop(), !clicks.length),
      tool("close-ring", () => clicks.push(clicks[0]), clicks.length < 3),
    ];
    refill(tools, actions(el("div", { class: "tabs" }, mode("points"), mode("lines")), state.mode === "lines" && ofLines), hint(t(`help-${state.mode}`)));
  }

  function drawTables() {
    const editions = Object.entries(app.setup.codes).filter(([, code]) => code.is_zoned).map(([key, code]) => [key, code.title]);
    const removeLine = (index) => {
      if (state.lines[index].clicks.length > 1 && !confirm(t("remove-line-sure"))) return;
      state.lines.splice(index, 1);
      change(() => (state.active = Math.max(state.lines.length - 1, 0)));
    };
    refill(
      tables,
      card(
        t("fit.points"),
        pointTable(state.points, (index) => change(() => state.points.splice(index, 1))) || hint(t("none-yet")),
        field(t("fit.kind"), select(bind("fit"), FITS.map((one) => [one, t(`fit-${one}`)]))),
      ),
      card(
        t("fit.lines"),
        lineTable(state, redraw, removeLine) || hint(t("none-yet")),
        checkbox(bind("snap"), t("snap")),
        row(
          field(t("fit.edition"), select(bind("edition"), [["", t("choose")], ...editions])),
          field(t("coverage"), input(bind("coverage"), { placeholder: "CE, RN" }), t("coverage-help")),
        ),
      ),
    );
  }

  async function made() {
    if (!answer?.has_map || panel.node.dataset.state !== "fresh") throw new Refusal({ message: t("no-map-yet") });
    return (await askFile("result/file", { result: answer.id, name: "contours.geojson" })).text();
  }

  function draw() {
    refill(top, dropZone("picture", name() ?? t("drop-picture"), take, { many: false }));
    if (name()) [drawTools, drawTables].forEach((part) => part());
  }

  function redraw() {
    draw();
    edited(form);
  }

  async function compute() {
    if (!name()) return t("digitise-invitation");
    if (state.points.filter(isKnown).length < LEAST_POINTS) return t("more-points", { least: LEAST_POINTS });
    const blank = state.lines.findIndex((line) => isTraced(line) && !line.ag);
    if (blank >= 0) throw new Refusal({ code: "missing-key", where: { key: `lines[${blank + 1}].ag` }, message: "" });
    const lines = state.lines.filter(isTraced);
    const points = state.points.map((one) => (isKnown(one) ? one : null));
    return ask("digitising/fit", { ...state.values, name: name(), files: state.files, points, lines });
  }

  function locate({ where: { file, row, column }, code }) {
    if (code === "higher-side-needed" && !row) return controlFor(form, `lines[${state.lines.findIndex(isTraced) + 1}].higher`);
    if (file === "points.csv" && row) return controlFor(form, `points[${row}].${["lon", "lat"].includes(column) ? column : "place"}`);
    const line = firstRows(state.lines).findLastIndex((first) => first <= row) + 1;
    if (file === "lines.csv" && line) return controlFor(form, `lines[${line}].${column === "higher" || code === "higher-side-needed" ? "higher" : "ag"}`);
    return file && file === name() ? controlFor(form, "picture") : null;
  }

  draw();
  const panel = new Panel("digitise", form, { locate });
  form.classList.add("broad");
  form.addEventListener("edit", () => viewport?.draw());
  if (name()) pictureOf(state.files).then(stageOn, (error) => fill(stage, el("p", { class: "failure" }, error.message)));
  panel.follow(compute, (found) => showResiduals(tables, (answer = found)?.points ?? []));
  return panel;
}
