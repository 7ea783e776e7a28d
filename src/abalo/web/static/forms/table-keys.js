// Moving among a table's cells by keyboard, as in a spreadsheet.

/** Return whether an arrow leaves a control sideways: a text is left from its end, or while it is all selected. */
function leavesSideways(control, key) {
  if (control.type !== "text") return true;
  const isAtStart = control.selectionStart === 0;
  const isAtEnd = control.selectionEnd === control.value.length;
  if (isAtStart && isAtEnd) return true;
  if (control.selectionStart !== control.selectionEnd) return false;
  return key === "ArrowLeft" ? isAtStart : isAtEnd;
}

/** Return how many `rows` and `columns` a key moves the focus, or null if the key is the control's own. */
export function moveOf(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return null;
  if (key === "Enter") return { rows: event.shiftKey ? -1 : 1, columns: 0 };
  if (event.shiftKey) return null;
  if (key === "ArrowUp") return { rows: -1, columns: 0 };
  if (key === "ArrowDown") return { rows: 1, columns: 0 };
  if (key === "ArrowLeft" && leavesSideways(target, key)) return { rows: 0, columns: -1 };
  if (key === "ArrowRight" && leavesSideways(target, key)) return { rows: 0, columns: 1 };
  return null;
}

/** Return -1 or 1 if a key moves the row itself up or down, and else 0. */
export function rowShiftOf(event) {
  if (!event.altKey || !event.shiftKey) return 0;
  return { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
}

/** Give the focus to the control with this key, and select its text. */
export function focusKey(key) {
  const control = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  control?.focus();
  if (control?.type === "text") control.select();
}
