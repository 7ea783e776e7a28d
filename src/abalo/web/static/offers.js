// Giving a file to a step: one that was dropped on its page, or one that an earlier step sends on.

import { addressOf, pathFrom } from "./addresses.js";
import { actions, button, el, hint, showDialog, task } from "./dom.js";
import { field } from "./fields.js";
import { addFiles, nameInField } from "./files.js";
import { bind, FLAGS, flagInPlaceOf } from "./forms/bindings.js";
import { reveal } from "./panel.js";
import { app, ask, t } from "./server.js";
import { asList, isTable } from "./values.js";

// The files that wait for the next step that opens: `{ paths, kinds }`, with paths from the served folder.
let waitingOffer = null;

/** Have the next step that opens take some files. */
export function offerNext(paths, kinds) {
  waitingOffer = { paths, kinds };
}

/** Return the kinds of the files that wait for a step, or null if none do. */
export function waitingKinds() {
  return waitingOffer?.kinds ?? null;
}

/** Give a step that has just opened the files that wait for it. */
export function takeWaitingOffer(step) {
  if (!waitingOffer) return;
  const { paths, kinds } = waitingOffer;
  waitingOffer = null;
  const names = paths.map((path) => pathFrom(step.project, path));
  offer(step, names, kinds);
}

/** Return the kinds that a file may hold, by its name's ending. An unknown ending may be any. */
export function kindsOf(name) {
  const entries = Object.entries(app.setup.suffixes);
  const fitting = entries.filter(([, suffixes]) =>
    suffixes.some((suffix) => name.toLowerCase().endsWith(suffix)),
  );
  return (fitting.length > 0 ? fitting : entries).map(([kind]) => kind);
}

/** Return the places in a shape that take a file of these kinds, each as `{ key, label, shape, column }`. */
function placesIn(shape, key, kinds, labels) {
  const label = [...new Set(labels)].join(": ");
  const takes = (inner) => inner.kind === "file" && inner.accepts.some((kind) => kinds.includes(kind));
  if (takes(shape) || (shape.kind === "several" && takes(shape.item))) return [{ key, label, shape }];
  if (shape.kind === "per-direction") return placesIn(shape.item, key, kinds, labels);
  if (shape.kind === "either")
    return shape.ways.flatMap((way) => placesIn(way, key, kinds, labels)).slice(0, 1);
  if (shape.kind === "section") {
    const start = key && key !== FLAGS ? `${key}.` : key;
    return Object.entries(shape.fields).flatMap(([name, inner]) =>
      placesIn(inner, start + name, kinds, [...labels, inner.label]),
    );
  }
  // A list of tables takes a file as a new row.
  const columns = Object.entries(shape.kind === "named" ? {} : (shape.item?.fields ?? {}));
  const column = columns.find(
    ([, inner]) => inner.required && (takes(inner) || (inner.item && takes(inner.item))),
  );
  return column ? [{ key, label, shape, column: column[0] }] : [];
}

function placesOf(step, kinds) {
  const inFile = step.form.file && step.draft.data ? placesIn(step.form.file, "", kinds, []) : [];
  const inFlags = placesIn(step.form.flags, FLAGS, kinds, []);
  const replacedKeyOf = (place) => step.form.replaces[place.key.slice(FLAGS.length)];
  // Of a key and the flag that replaces it, only the one that counts is offered.
  const isInUse = (place) =>
    !step.draft.data || !replacedKeyOf(place) || flagInPlaceOf(step, replacedKeyOf(place));
  return [...inFile.filter((place) => !flagInPlaceOf(step, place.key)), ...inFlags.filter(isInUse)];
}

function putIn(step, place, names) {
  // The page may have to make room, as when a model takes the place of typed storeys.
  step.dispatchEvent(new CustomEvent("file-coming", { detail: place.key }));
  const binding = bind(step, place.key);
  let isTold = false;
  if (place.column) {
    const earlier = binding.get();
    const isByAxis = isTable(earlier) && ("x" in earlier || "y" in earlier);
    const rows = names.map((name) => ({ [place.column]: nameInField(step, place.key, name) }));
    const withRows = (entries) => [
      ...asList(entries).filter((entry) => Object.keys(entry).length > 0),
      ...rows,
    ];
    binding.set(isByAxis ? { x: withRows(earlier.x), y: withRows(earlier.y) } : withRows(earlier));
  } else {
    isTold = addFiles(step, place.shape, binding, names);
  }
  step.edit(document.body);
  step.redraw();
  const usedNames = place.shape.kind === "file" ? names.slice(0, 1) : names;
  if (!isTold) step.tell(t("now-used", { names: withoutFolders(usedNames), label: place.label }));
  const control = document.querySelector(`[data-key^="${CSS.escape(place.key)}"]`);
  if (control) reveal(control);
}

function withoutFolders(names) {
  return names.map((name) => name.split("/").pop()).join(", ");
}

/** Put some of the project's files in the step's field for their kinds. If it has several or none, say so. */
export function offer(step, names, kinds) {
  const places = placesOf(step, kinds);
  const list = withoutFolders(names);
  if (places.length === 0) {
    step.tell(t("not-used", { names: list }));
    return;
  }
  if (places.length === 1) {
    putIn(step, places[0], names);
    return;
  }
  let isUsed = false;

  function choose(place) {
    isUsed = true;
    dialog.close();
    putIn(step, place, names);
  }

  const dialog = showDialog(
    t("what-is", { names: list }),
    el(
      "div",
      { class: "choices" },
      places.map((place) => button(place.label, () => choose(place))),
    ),
    actions(button(t("only-keep"), () => dialog.close())),
  );
  dialog.addEventListener("close", () => {
    if (!isUsed) step.tell(t("kept-unused", { names: list }));
  });
}

/** Return the files' options, under the name of each kind. Files of two kinds may have the same name. */
function groupsByKind(names, kinds) {
  const groups = [];
  for (const kind of new Set(names.map((name) => kinds[name]))) {
    const namesOfKind = names.filter((name) => kinds[name] === kind);
    const options = namesOfKind.map((name) => el("option", { value: name }, withoutFolders([name])));
    groups.push(el("optgroup", { label: t(`sent-${kind}`) }, options));
  }
  return groups;
}

/** Ask which of a result's files goes to which step, and go there with it. `kinds` has each file's kind, by name. */
export async function chooseNextStep(step, kinds) {
  const names = Object.keys(kinds).filter((name) => kinds[name]);
  if (names.length === 0) throw new Error(t("nothing-to-send"));
  const projects = await ask("projects");
  // Of several files none is chosen for the user: a soil's first spectrum is that of its rock.
  const options = [
    names.length > 1 && el("option", { value: "" }, t("form-choose")),
    groupsByKind(names, kinds),
  ];
  const list = el("select", { "data-key": "sent-file", onchange: drawTargets }, options);
  const targets = el("div");

  async function send(findTarget) {
    // The next step reads the file from this one's folder, where a quick step has not put it yet.
    if (step.news.written !== "current" && !step.news.run) await step.run({ write: true });
    const target = await findTarget();
    offerNext([`${step.project}/${step.out}/${list.value}`], [kinds[list.value]]);
    dialog.close();
    location.hash = addressOf(target.project, target.step);
  }

  function existingButtons(project, readers) {
    const isReader = (other) => readers.some(({ words }) => words === other.words);
    const isThisStep = (other) => project.id === step.project && other.id === step.id;
    return project.steps
      .filter((other) => isReader(other) && !isThisStep(other))
      .map((other) => {
        const where = project.id === step.project ? other.kind : `${other.kind} · ${project.folder}`;
        const findTarget = () => ({ project: project.id, step: other.id });
        return task([other.title, el("small", {}, where)], () => send(findTarget));
      });
  }

  function newButton({ words, title }) {
    return task(title, () => send(() => ask("create", { project: step.project, words })));
  }

  function drawTargets() {
    if (!list.value) {
      targets.replaceChildren();
      return;
    }
    const readers = app.setup.commands.filter(({ reads }) => reads.includes(kinds[list.value]));
    const thisFirst = projects.toSorted((a, b) => (b.id === step.project) - (a.id === step.project));
    const existing = thisFirst.flatMap((project) => existingButtons(project, readers));
    targets.replaceChildren(
      ...(existing.length > 0 ? [el("h3", {}, t("to-step")), el("div", { class: "choices" }, existing)] : []),
      el("h3", {}, t("to-new-step")),
      el("div", { class: "choices" }, readers.map(newButton)),
    );
  }

  drawTargets();
  const dialog = showDialog(
    t("use-next-title"),
    field(t("file-to-send"), list),
    targets,
    hint(t("use-next-help")),
    actions(button(t("close"), () => dialog.close())),
  );
}
