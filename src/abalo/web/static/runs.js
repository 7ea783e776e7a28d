// Work that is under way, which any page shows and can cancel.

import { addressOf } from "./addresses.js";
import { el, fill, task } from "./dom.js";
import { ask, t } from "./server.js";

/** Return a list that `show(runs)` keeps up to date. Its buttons stay in place, so that a click never misses. */
export function runList(attributes) {
  const node = el("div", { role: "group", "aria-label": t("runs"), ...attributes });
  let rows = new Map();

  function rowOf(run) {
    const link = el("a");
    const words = el("span");
    const bar = el("progress", { "aria-label": t("runs") });
    const cancel = task(t("cancel"), () => ask("runs/cancel", { run: run.id }), { class: "small" });
    return { node: el("div", { class: "run" }, link, words, bar, cancel), link, words, bar };
  }

  function update({ link, words, bar }, run) {
    link.href = addressOf(run.project, run.step);
    fill(link, run.title);
    fill(words, run.total > 0 ? t("progress", run) : run.label);
    if (run.total > 0) {
      bar.max = run.total;
      bar.value = run.done;
    } else {
      bar.removeAttribute("value");
    }
  }

  function show(runs) {
    const earlierIds = [...rows.keys()].join();
    rows = new Map(runs.map((run) => [run.id, rows.get(run.id) ?? rowOf(run)]));
    for (const run of runs) update(rows.get(run.id), run);
    if (earlierIds !== [...rows.keys()].join()) {
      fill(
        node,
        [...rows.values()].map((row) => row.node),
      );
    }
  }

  return { node, show };
}
