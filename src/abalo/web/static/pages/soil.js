// The page of a soil column: the whole form, with each fault of the motion at the field that mends it.

import { wholeForm } from "../forms/form.js";

// The motion's reader refuses its file, though only the duration is missing.
const DURATION_CODES = ["duration-needed", "spectrum-needs-duration"];
const DURATION_KEYS = { "motion.file": "motion.duration_s", "--motion": "--duration" };

function placedFault(fault) {
  const key = DURATION_KEYS[fault.key];
  if (!key || !DURATION_CODES.includes(fault.code)) return fault;
  return { ...fault, key, reason: fault.bare_reason, message: fault.bare_reason, is_blank: true };
}

/** Return the page of `abalo soil`. */
export function soil(step) {
  return { ...wholeForm(step), placeFaults: (faults) => faults.map(placedFault) };
}
