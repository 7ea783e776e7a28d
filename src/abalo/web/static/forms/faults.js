// Writing each fault beside the field that it is about.

import { el, newId } from "../dom.js";
import { ROWS_ON_PAGE } from "./table-edits.js";

// A control that only serves another, such as its list of units or one of its boxes to tick.
const HELPER_KEY = /[:=]/;
const ENTRY_CONTROLS = "input, select, textarea";
const MOST_ROWS_OPENED = 20;

// The faults for which a fold or a row has been opened. The user may close it again.
let revealedFaults = new Set();

function isWithin(innerKey, outerKey) {
  return innerKey.startsWith(`${outerKey}.`) || innerKey.startsWith(`${outerKey}[`);
}

/** Return the form's controls by key. Where a group and what it holds share a key, the inner one counts. */
function controlsByKey(form) {
  const controls = new Map();
  for (const control of form.querySelectorAll("[data-key]")) {
    if (!HELPER_KEY.test(control.dataset.key)) controls.set(control.dataset.key, control);
  }
  return controls;
}

/** Return the control of a key; else the one or two within it; else the nearest that holds it; else none. */
function controlsFor(controls, key) {
  if (controls.has(key)) return [controls.get(key)];
  const keys = [...controls.keys()];
  const innerKeys = keys.filter((other) => isWithin(other, key));
  if (innerKeys.length === 1 || innerKeys.length === 2) return innerKeys.map((inner) => controls.get(inner));
  if (innerKeys.length > 0) return [commonHolder(innerKeys.map((inner) => controls.get(inner)))];

  const outerKeys = keys.filter((other) => isWithin(key, other));
  outerKeys.sort((first, second) => second.length - first.length);
  return outerKeys.slice(0, 1).map((outer) => controls.get(outer));
}

function commonHolder(controls) {
  let holder = controls[0].parentElement;
  while (!controls.every((control) => holder.contains(control))) holder = holder.parentElement;
  if (!holder.hasAttribute("tabindex")) holder.tabIndex = -1;
  return holder;
}

function toneOf(fault) {
  if (fault.severity === "doubt") return "doubt";
  return fault.is_blank ? "blank" : "wrong";
}

function clear(form) {
  for (const note of form.querySelectorAll(".fault[data-tone]")) note.remove();
  for (const control of form.querySelectorAll("[data-tone]")) {
    control.removeAttribute("data-tone");
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-errormessage");
  }
}

function mark(control, tone, note) {
  if (control.dataset.tone !== "wrong") control.dataset.tone = tone;
  if (tone !== "doubt") control.setAttribute("aria-invalid", "true");
  const noteIds = [control.getAttribute("aria-errormessage"), note.id];
  control.setAttribute("aria-errormessage", noteIds.filter(Boolean).join(" "));
}

/** Put a note after `node`, and after the notes that are there already. */
function putAfter(node, note) {
  let last = node;
  while (last.nextElementSibling?.matches(".fault")) last = last.nextElementSibling;
  last.after(note);
}

/** Write a fault at its control. It says its place too wherever the control does not. */
function write(control, fault) {
  const note = el("p", { class: "fault", id: newId(), "data-tone": toneOf(fault) });
  const head = control.querySelector(":scope > .group-head");
  const holder = control.closest(".field, .group, td, th");
  const isInCell = holder?.matches("td, th");
  const isOwnPlace = control.dataset.key === fault.key || control.matches(ENTRY_CONTROLS);
  note.textContent = isOwnPlace && !isInCell ? fault.reason : fault.message;
  if (head) {
    putAfter(head, note);
  } else if (isInCell) {
    // A cell has no room, so its note goes under the table.
    putAfter(holder.closest("table").parentElement, note);
  } else if (holder?.matches(".field")) {
    holder.append(note);
  } else if (control.matches(`${ENTRY_CONTROLS}, button`)) {
    control.parentElement.append(note);
  } else {
    control.append(note);
  }
  return note;
}

/** Open the details of the table's rows that hold a key. Each opening draws the form again. */
function openRowsAround(form, key) {
  for (const rowEnd of key.matchAll(/\]\./g)) {
    const [control] = controlsFor(controlsByKey(form), key);
    const isItsRow = control?.dataset.key === key.slice(0, rowEnd.index + 1);
    if (isItsRow && control.matches('button[aria-expanded="false"]')) control.click();
  }
}

/** Turn each long table that holds a key to the page of its row, and open that row. This draws the form again. */
export function turnToKey(form, key) {
  for (const row of key.matchAll(/\[(\d+)\]/g)) {
    const pageList = form.querySelector(`[data-key="${CSS.escape(key.slice(0, row.index))}:page"]`);
    if (!pageList) continue;
    pageList.selectedIndex = Math.floor((Number(row[1]) - 1) / ROWS_ON_PAGE);
    pageList.dispatchEvent(new Event("change"));
  }
  openRowsAround(form, key);
}

/** Compare two faults by where their controls are in the form. One with no control comes last. */
export function byPlaceInForm({ control: first }, { control: second }) {
  if (first === second) return 0;
  if (!first || !second) return first ? -1 : 1;
  return first.compareDocumentPosition(second) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1;
}

function openFoldsAround(control) {
  let fold = control.closest("details");
  while (fold) {
    fold.open = true;
    fold = fold.parentElement.closest("details");
  }
}

function scrollerOf(node) {
  let scroller = node.parentElement;
  while (scroller) {
    const canScroll = /auto|scroll/.test(getComputedStyle(scroller).overflowY);
    if (canScroll && scroller.scrollHeight > scroller.clientHeight) return scroller;
    scroller = scroller.parentElement;
  }
  return document.scrollingElement;
}

/** Return a function that puts the control with the focus back as it is now: its place on the screen, and its caret. */
function steadier(form) {
  const focused = document.activeElement;
  if (!form.contains(focused)) return () => {};
  const { value, selectionStart, selectionEnd } = focused;
  const top = focused.getBoundingClientRect().top;

  return () => {
    const redrawn = document.activeElement;
    if (redrawn.dataset.key !== focused.dataset.key) return;
    if (redrawn !== focused && redrawn.type === "text") {
      redrawn.value = value;
      redrawn.setSelectionRange(selectionStart, selectionEnd);
    }
    scrollerOf(form.firstElementChild).scrollTop += redrawn.getBoundingClientRect().top - top;
  };
}

function nameOf(fault) {
  return `${fault.key} ${fault.code}`;
}

/** Show these faults and no others in a form. Return `{ words, control, severity }` for each; `control` may be null. */
export function showFaults(form, faults) {
  const steady = steadier(form);
  const newFaults = faults.filter((fault) => fault.key && !revealedFaults.has(nameOf(fault)));
  revealedFaults = new Set(faults.map(nameOf));
  for (const fault of newFaults.slice(0, MOST_ROWS_OPENED)) openRowsAround(form, fault.key);

  clear(form);
  const controls = controlsByKey(form);
  const listed = [];
  for (const fault of faults) {
    const marked = fault.key ? controlsFor(controls, fault.key) : [];
    if (marked.length > 0) {
      const note = write(marked[0], fault);
      for (const control of marked) mark(control, toneOf(fault), note);
      if (newFaults.includes(fault)) openFoldsAround(marked[0]);
    }
    listed.push({ words: fault.message, control: marked[0] ?? null, severity: fault.severity });
  }
  steady();
  return listed;
}
