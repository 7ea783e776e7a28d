// A town's name, with suggestions as it is typed. A name that several places have is asked about.
//
// A town is `{ label, country, at }`. A reading is what the server makes of a text: its `suggestions`, the towns
// that have that very name (`named`), the `point` that it is, and the concelhos `nearest` to a point in Portugal.

import { button, el, fill, hint, newId } from "./dom.js";
import { edited, input } from "./fields.js";
import { ask, number, t } from "./server.js";

const NONE_ACTIVE = -1;
const NO_READING = { suggestions: [], named: [], point: null, nearest: [] };

/** Return the reading of a text. If the server does not answer, nothing is known of it. */
export function readPlace(text) {
  if (!text) return Promise.resolve(NO_READING);
  return ask("places", { text }).catch(() => NO_READING);
}

/** Return the question that a reading leaves, with a button for each answer; or nothing if it leaves none. */
export function placeQuestion(reading, onpick) {
  function answer(town, words) {
    return button(words, () => onpick(town), { class: "small" });
  }

  function namesake(town) {
    const words = town.country === "BR" ? t("place-in-brazil", { name: town.label }) : town.label;
    return answer(town, words);
  }

  function concelho({ town, km }) {
    return answer(town, `${town.label.replace(/, Portugal$/, "")} (${number(km, 0)} km)`);
  }

  if (reading.named.length > 1) return [hint(t("place-which")), reading.named.map(namesake)];
  if (reading.nearest.length > 0) return [hint(t("place-which-concelho")), reading.nearest.map(concelho)];
  return [];
}

/**
 * Return a box for a town's name.
 *
 * `onpick` gets the town that the user picks, or names beyond doubt and then enters or leaves.
 * `onreading` gets the reading of the box's text, and `{ isTyped, isEntered }`: how that text came to be read.
 */
export function placeInput(binding, onpick = () => {}, attributes = {}, onreading = () => {}) {
  const list = el("ul", {
    role: "listbox",
    id: newId(),
    hidden: true,
    "aria-label": t("place-suggestions"),
  });
  const question = el("div", { class: "actions place-question", "aria-live": "polite" });
  const box = input(binding, {
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-expanded": "false",
    ...attributes,
  });
  let towns = [];
  let activeIndex = NONE_ACTIVE;
  let isUnentered = false;

  function option(town, index) {
    function onmousedown(event) {
      event.preventDefault();
      pick(town);
    }
    const id = `${list.id}-${index}`;
    return el(
      "li",
      { role: "option", id, "aria-selected": String(index === activeIndex), onmousedown },
      town.label,
    );
  }

  function offer(suggestions, index = NONE_ACTIVE) {
    towns = suggestions;
    activeIndex = index;
    fill(list, towns.map(option));
    list.hidden = towns.length === 0;
    box.ariaExpanded = String(!list.hidden);
    box.setAttribute("aria-activedescendant", list.children[activeIndex]?.id ?? "");
  }

  function pick(town) {
    isUnentered = false;
    box.value = town.label;
    offer([]);
    if (question.contains(document.activeElement)) box.focus();
    fill(question);
    // The form hears of it once, after all that follows from the town. By then the box may be off the page.
    const form = box.closest(".form") ?? box;
    binding.set(town.label);
    onpick(town);
    edited(box.isConnected ? box : form);
  }

  /** Have the text read. Return the reading, or null if the text has changed meanwhile. */
  async function read(how) {
    const text = box.value.trim();
    const reading = await readPlace(text);
    if (text !== box.value.trim() || !box.isConnected) return null;
    // Buttons that are replaced while one is being pressed would lose the click.
    if (question.dataset.about !== text) fill(question, placeQuestion(reading, pick));
    question.dataset.about = text;
    onreading(reading, how);
    return reading;
  }

  async function suggest() {
    isUnentered = true;
    const reading = await read({ isTyped: true });
    if (reading && isUnentered) offer(reading.suggestions.filter((town) => town.label !== box.value));
  }

  async function enter() {
    isUnentered = false;
    offer([]);
    const reading = await read({ isEntered: true });
    if (reading?.named.length === 1) pick(reading.named[0]);
  }

  function onblur() {
    offer([]);
    if (isUnentered && box.isConnected) enter();
  }

  function onkeydown(event) {
    if (event.key === "ArrowDown" && towns.length > 0) {
      offer(towns, (activeIndex + 1) % towns.length);
    } else if (event.key === "ArrowUp" && towns.length > 0) {
      offer(towns, activeIndex > 0 ? activeIndex - 1 : towns.length - 1);
    } else if (event.key === "Enter" && activeIndex !== NONE_ACTIVE) {
      pick(towns[activeIndex]);
    } else if (event.key === "Enter") {
      enter();
    } else if (event.key === "Escape") {
      offer([]);
    } else {
      return;
    }
    event.preventDefault();
  }

  box.addEventListener("input", suggest);
  box.addEventListener("blur", onblur);
  box.addEventListener("keydown", onkeydown);
  read({});
  return el("div", {}, el("div", { class: "combo" }, box, list), question);
}
