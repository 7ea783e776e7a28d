// Building elements. Text is always added as text.

let count = 0;
export const newId = () => `id${++count}`;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export const el = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes = {}) => el("button", { type: "button", onclick, ...attributes }, text);

export const iconButton = (sign, label, onclick) => button(sign, onclick, { class: "icon", "aria-label": label, title: label });

export const card = (title, ...children) => el("section", { class: "card" }, el("h2", {}, title), children);

export const row = (...children) => el("div", { class: "row" }, children);

export const actions = (...children) => el("div", { class: "actions" }, children);

export const hint = (text) => el("p", { class: "hint" }, text);

/** The labels of the controls that are filled in or ticked, with their values. */
function filledIn(node) {
  const controls = [...node.querySelectorAll("input, select, textarea")].filter((one) => one.labels.length);
  const words = (one) => (one.type === "checkbox" ? one.checked && one.labels[0].textContent : one.value && `${one.labels[0].textContent}: ${one.selectedOptions?.[0].text ?? one.value}`);
  return controls.map(words).filter(Boolean).join(" · ");
}

/** A part that opens. `memory[key]` holds whether it is open. Closed, it still shows what is set inside. */
export function fold(title, memory, key, ...children) {
  const set = el("small");
  function ontoggle() {
    memory[key] = node.open;
    fill(set, filledIn(node));
  }
  const node = el("details", { open: Boolean(memory[key]), ontoggle }, el("summary", {}, title, set), children);
  // A control knows its labels only once it is on the page.
  queueMicrotask(ontoggle);
  return node;
}

/** Rebuilds `node`, and gives the focus back to the control that had it. */
export function refill(node, ...children) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(node, children);
  if (key) node.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus();
}

/** The server's own HTML, in which it has escaped all text. Its images do not load until it is on the page. */
export function rendered(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}
