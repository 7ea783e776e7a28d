// The plan of a grid, on which structural walls are placed and removed.
//
// Only the server reads the names of crossings, the ranges of storeys and the lengths. This page draws its answers.

import { el, fill, hint, refill, row } from "../dom.js";
import { edited, field } from "../fields.js";
import { bind } from "../forms/form.js";
import { Refusal, t } from "../server.js";
import { planDrawing } from "./plan-drawing.js";

const REACHES = ["all", "only", "below", "above"];
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
// The width of a drawing whose box is not on the page yet, in pixels.
const USUAL_WIDTH = 300;

function middleOf({ start, end }) {
  return [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2];
}

/** Return the nearest stretch in an arrow's direction, of those that are parallel to the one at hand. */
function nextStretch(stretches, from, [alongX, alongY]) {
  const [fromX, fromY] = middleOf(from);
  let nearest = null;
  let leastDistance = Number.POSITIVE_INFINITY;
  for (const stretch of stretches) {
    const [x, y] = middleOf(stretch);
    const ahead = (x - fromX) * alongX + (y - fromY) * alongY;
    const distance = Math.hypot(x - fromX, y - fromY);
    if (stretch.along === from.along && ahead > 0 && distance < leastDistance) {
      nearest = stretch;
      leastDistance = distance;
    }
  }
  return nearest;
}

/** Return all of the draft that the plan depends on, as a text to compare. */
function planInputs({ frame, storeys, units }) {
  const rows = Array.isArray(storeys) && storeys.map((row) => [row.name, row.repeat, row.extent, row.plan]);
  return JSON.stringify([frame, rows || storeys, units]);
}

/**
 * Return the editor: its `node`, and `update()`, which draws the plan again if the draft's grid has changed.
 *
 * `onWalls` is called when a click has changed the draft's walls.
 */
export function planEditor(step, onWalls) {
  step.view.plan ??= { storey: 1, reach: "all", thickness: "20", focused: {} };
  const memory = step.view.plan;
  const storeyList = el("select", { "data-key": "plan:storey", onchange: chooseStorey });
  const sheet = el("div", { class: "plan-sheet", onclick, onkeydown });
  const message = el("p", { class: "told", role: "status", hidden: true });
  const tools = row(
    field(t("plan-storey"), storeyList),
    field(t("plan-reach"), reachList()),
    field(t("plan-thickness"), thicknessBox()),
  );
  const node = el("div", { class: "plan-editor" }, tools, message, sheet, hint(t("plan-help")));
  let plan = null;
  let askedInputs = null;
  // Each click works on the walls that the one before it left.
  let clicks = Promise.resolve();
  let drawnWidth = 0;
  new ResizeObserver(() => requestAnimationFrame(fitWidth)).observe(node);

  function reachList() {
    const options = REACHES.map((reach) =>
      el("option", { value: reach, selected: reach === memory.reach }, t(`plan-reach-${reach}`)),
    );
    function onchange(event) {
      memory.reach = event.target.value;
    }
    return el("select", { "data-key": "plan:reach", onchange }, options);
  }

  function thicknessBox() {
    function oninput(event) {
      memory.thickness = event.target.value.trim();
    }
    const attributes = { type: "text", inputmode: "decimal", value: memory.thickness };
    return el("input", { ...attributes, "data-key": "plan:thickness", oninput });
  }

  function chooseStorey() {
    memory.storey = Number(storeyList.value);
    update();
  }

  function say(words) {
    message.hidden = !words;
    message.textContent = words;
  }

  function fitWidth() {
    if (plan && node.isConnected && node.clientWidth !== drawnWidth) drawPlan();
  }

  function drawPlan() {
    drawnWidth = node.clientWidth;
    refill(sheet, planDrawing(plan, drawnWidth || USUAL_WIDTH));
    // The Tab key stops once among the stretches along x, and once among those along y.
    for (const axis of ["x", "y"]) {
      const tabStop = controlOf(memory.focused[axis]) ?? sheet.querySelector(`[data-along="${axis}"]`);
      tabStop.setAttribute("tabindex", 0);
    }
  }

  function listStoreys() {
    const options = plan.storey_names.map((name, index) => {
      const words = name ? `${index + 1} (${name})` : index + 1;
      return el("option", { value: index + 1, selected: index + 1 === plan.storey }, words);
    });
    fill(storeyList, options);
  }

  function controlOf(name) {
    return sheet.querySelector(`[data-stretch="${name}"]`);
  }

  async function update() {
    const inputs = `${memory.storey} ${planInputs(step.draft.data)}`;
    if (inputs === askedInputs) return;
    askedInputs = inputs;
    node.setAttribute("data-state", "updating");
    let answer = null;
    try {
      answer = await step.ask("building/plan", { data: step.draft.data, storey: memory.storey });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    if (inputs !== askedInputs) return;
    node.setAttribute("data-state", answer ? "current" : "outdated");
    sheet.inert = !answer;
    if (!answer) {
      // The reason is shown at its own field. A table may be mended, or the server be back, with no change here.
      askedInputs = null;
      say(t(plan ? "plan-outdated" : "plan-waiting"));
      return;
    }
    plan = answer;
    say("");
    listStoreys();
    drawPlan();
  }

  async function toggleWall(stretch, choices) {
    const { data } = step.draft;
    const inputs = planInputs(data);
    let answer;
    try {
      answer = await step.ask("building/wall", { data, stretch, ...choices });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      say(t("plan-not-placed", { reason: error.reason }));
      return;
    }
    // An undo or another edit came first, and must not be overwritten.
    if (planInputs(step.draft.data) !== inputs) return;
    bind(step, "frame.walls").set(answer.walls.length > 0 ? answer.walls : undefined);
    edited(node);
    onWalls();
  }

  function activate(name) {
    const isNumberAlone = /^[\d.,]+$/.test(memory.thickness);
    const thickness = isNumberAlone ? `${memory.thickness} cm` : memory.thickness;
    const choices = { storey: plan.storey, reach: memory.reach, thickness };
    focusStretch(name);
    const toggle = () => toggleWall(name, choices);
    clicks = clicks.then(toggle, toggle);
  }

  function focusStretch(name) {
    const control = controlOf(name);
    const axis = control.dataset.along;
    memory.focused[axis] = name;
    sheet.querySelector(`[data-along="${axis}"][tabindex="0"]`).setAttribute("tabindex", -1);
    control.setAttribute("tabindex", 0);
    control.focus();
  }

  function onclick(event) {
    const control = event.target.closest(".stretch");
    // The second click of a double click would take the new wall away again.
    if (control && event.detail <= 1) activate(control.dataset.stretch);
  }

  function onkeydown(event) {
    const name = event.target.dataset.stretch;
    if (!name) return;
    if (event.key === " " || event.key === "Enter") {
      event.preventDefault();
      if (!event.repeat) activate(name);
    } else if (event.key in ARROWS) {
      event.preventDefault();
      const from = plan.stretches.find((stretch) => stretch.name === name);
      const next = nextStretch(plan.stretches, from, ARROWS[event.key]);
      if (next) focusStretch(next.name);
    }
  }

  return { node, update };
}
