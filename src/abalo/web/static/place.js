// A town's name, with suggestions as it is typed. Nothing is picked for the user.

import { el, fill, newId } from "./dom.js";
import { edited, input } from "./fields.js";
import { ask, t } from "./server.js";

export function placeInput(binding, onpick = () => {}, attributes = {}) {
  const list = el("ul", { role: "listbox", id: newId(), hidden: true, "aria-label": t("suggestions") });
  const node = input(binding, { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": "false", ...attributes });
  let towns = [];
  let active = -1;

  function offer(found, index = -1) {
    [towns, active] = [found, index];
    const option = (town, number) => {
      const onmousedown = (event) => {
        event.preventDefault();
        pick(town);
      };
      return el("li", { role: "option", id: `${list.id}-${number}`, "aria-selected": String(number === active), onmousedown }, town.label);
    };
    fill(list, towns.map(option));
    list.hidden = !towns.length;
    node.ariaExpanded = String(!list.hidden);
    node.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  function pick(town) {
    binding.set((node.value = town.label));
    offer([]);
    edited(node);
    onpick(town);
  }

  node.addEventListener("input", async () => {
    const text = node.value;
    const found = await ask("places", { text }).catch(() => []);
    if (text === node.value && document.activeElement === node) offer(found.filter((town) => town.label !== text));
  });
  node.addEventListener("blur", () => offer([]));
  node.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && towns.length) offer(towns, (Math.max(active, -(step > 0)) + step + towns.length) % towns.length);
    else if (event.key === "Enter" && active >= 0) pick(towns[active]);
    else if (event.key === "Escape") offer([]);
    else return;
    event.preventDefault();
  });
  return el("div", { class: "combo" }, node, list);
}
