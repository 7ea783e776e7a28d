// Moving into the served folder what an earlier release kept in this browser.

import { ask, t } from "./server.js";

const KEYS = { maps: "abalo.maps", building: "abalo.building" };

/** Return the stored texts by name. A browser that forbids its storage has none. */
function storedTexts() {
  try {
    const entries = Object.entries(KEYS).map(([name, key]) => [name, localStorage.getItem(key)]);
    return Object.fromEntries(entries.filter(([, text]) => text !== null));
  } catch {
    return {};
  }
}

/** Move the saved maps and the last building into projects, and return the sentences that tell the user. */
export async function migrate() {
  const stored = storedTexts();
  if (Object.keys(stored).length === 0) return [];
  let sentences;
  try {
    sentences = await ask("migration", stored);
  } catch (refusal) {
    return [t("migration-failed", { reason: refusal.message })];
  }
  for (const [name, text] of Object.entries(stored)) {
    // A tab of the earlier release may still be open, and have stored more since.
    if (localStorage.getItem(KEYS[name]) === text) localStorage.removeItem(KEYS[name]);
  }
  return sentences;
}
