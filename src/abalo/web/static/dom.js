// Building elements. Text is always added as text, and never read as HTML.
//
// Children may be nodes, texts, numbers, or lists of them. False, null, undefined and "" are left out,
// so `isShown && child` is a child that may be absent.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const DOCUMENT_TAGS =
  /^(div|header|h\d|p|small|strong|i|sub|br|hr|ul|li|table|caption|t(head|body|r|h|d)|fig(ure|caption)|img|math|m(n|o|i|text|row|frac|sub|sup|sqrt))$/;
const DOCUMENT_ATTRIBUTES = /^(class|style|lang|display|data-name|src|alt|width|height)$/;

let lastId = 0;

/** Return an id that no other element has. */
export function newId() {
  lastId += 1;
  return `id${lastId}`;
}

/** Set attributes. One named "on..." is a listener, true is one with no value, and false or null is none. */
function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      node.addEventListener(name.slice(2), value);
    } else if (value === true) {
      node.setAttribute(name, "");
    } else if (value !== false && value !== null && value !== undefined) {
      node.setAttribute(name, value);
    }
  }
}

/** Replace the children of a node, and return the node. With no children, empty it. */
export function fill(node, ...children) {
  const present = children.flat(Infinity).filter((child) => child || child === 0);
  node.replaceChildren(...present);
  return node;
}

/** Replace the children of a node, and give the focus and the caret back to the control whose `data-key` had them. */
export function refill(node, ...children) {
  const earlier = document.activeElement;
  const focusedKey = node.contains(earlier) && earlier.dataset.key;
  const { selectionStart, selectionEnd } = earlier;
  fill(node, children);
  const control = focusedKey && node.querySelector(`[data-key="${CSS.escape(focusedKey)}"]`);
  if (!control) return;
  control.focus({ preventScroll: true });
  if (isTextBox(control) && isTextBox(earlier)) control.setSelectionRange(selectionStart, selectionEnd);
}

/** Return whether a node is a box in which text is typed. */
export function isTextBox(node) {
  return node.matches('input[type="text"], textarea');
}

/** Return a new HTML element. */
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  setAttributes(node, attributes);
  return fill(node, children);
}

/** Return a new SVG element. */
export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS(SVG_NAMESPACE, tag);
  setAttributes(node, attributes);
  return fill(node, children);
}

/** Return a button that shows `text`. */
export function button(text, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, text);
}

/** Return a button that shows one sign, such as "×", and is read aloud as `label`. */
export function iconButton(sign, label, onclick) {
  return button(sign, onclick, { class: "icon", "aria-label": label, title: label });
}

/** Return a titled box of a form. */
export function card(title, ...children) {
  return el("section", { class: "card" }, el("h2", {}, title), children);
}

/** Return fields that stand side by side. */
export function row(...children) {
  return el("div", { class: "row" }, children);
}

/** Return buttons that stand side by side. */
export function actions(...children) {
  return el("div", { class: "actions" }, children);
}

/** Return a paragraph of advice. */
export function hint(text) {
  return el("p", { class: "hint" }, text);
}

/** Return a paragraph that says why something failed. */
export function failure(text) {
  return el("p", { class: "failure" }, text);
}

/** Return the labels of the controls that are filled in or ticked, with their values. */
function summariseControls(node) {
  const parts = [];
  for (const control of node.querySelectorAll("input, select, textarea")) {
    if (control.labels.length === 0) continue;
    const label = control.labels[0].textContent;
    if (control.type === "checkbox") {
      if (control.checked && label) parts.push(label);
    } else if (control.value) {
      const shownValue = control.selectedOptions?.[0].text ?? control.value;
      parts.push(`${label}: ${shownValue}`);
    }
  }
  return parts.join(" · ");
}

/** Return a part that opens. `memory[key]` holds whether it is open. Closed, it still shows what is set inside. */
export function fold(title, memory, key, ...children) {
  const settings = el("small");
  const summary = el("summary", {}, title, settings);
  const node = el("details", { open: Boolean(memory[key]), ontoggle }, summary, children);

  function ontoggle() {
    memory[key] = node.open;
    fill(settings, summariseControls(node));
  }

  // A control knows its labels only once it is on the page.
  queueMicrotask(ontoggle);
  return node;
}

/** Return a document that the server rendered. Its images load once it is on the page. */
export function rendered(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  // The server escapes all text, but a result that it finds in a project's folder may have come from anyone.
  for (const node of template.content.querySelectorAll("*")) {
    if (!DOCUMENT_TAGS.test(node.localName)) node.remove();
    for (const name of node.getAttributeNames()) {
      if (!DOCUMENT_ATTRIBUTES.test(name)) node.removeAttribute(name);
    }
  }
  return template.content;
}

/** Show a dialog, and return it. It leaves the page when it closes. */
export function showDialog(title, ...children) {
  const heading = el("h2", { id: newId() }, title);
  const attributes = { class: "ask", "aria-labelledby": heading.id, onclose: () => node.remove() };
  const node = el("dialog", attributes, heading, children);
  document.body.append(node);
  node.showModal();
  return node;
}

/** Return a button that is busy while `work` runs, and says beside itself why it failed. `work` gets the button. */
export function task(words, work, attributes = {}) {
  async function onclick() {
    if (node.ariaBusy === "true") return;
    node.parentNode.querySelector(":scope > .failure")?.remove();
    node.ariaBusy = "true";
    try {
      await work(node);
    } catch (error) {
      node.parentNode?.append(el("p", { class: "failure", role: "alert" }, error.message));
    }
    node.ariaBusy = "false";
  }

  const node = button(words, onclick, attributes);
  return node;
}

/** Return a promise that is kept after so many milliseconds. */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
