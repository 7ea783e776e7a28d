// The lists of a screening, a part at a time, and the sheet of any building in them.

import { actions, button, el, failure, fill, hint, refill, rendered, task } from "../dom.js";
import { field } from "../fields.js";
import { Refusal, saveAs, t } from "../server.js";

/** Show the working of the building at this position of the ranking, in a dialog. */
async function openSheet(step, resultId, position) {
  const request = { result: resultId, position };
  const { html, title } = await step.ask("screening/sheet", request);

  async function savePdf() {
    saveAs(await step.askFile("screening/sheet-pdf", request), `${title.replaceAll("/", "-")}.pdf`);
  }

  const content = rendered(html);
  const buttons = actions(
    task(t("screening-sheet-pdf"), savePdf, { class: "primary" }),
    button(t("screening-close"), () => dialog.close()),
  );
  content.querySelector("header").append(buttons);
  const dialog = el(
    "dialog",
    { "aria-label": title, closedby: "any", onclose: () => dialog.remove() },
    content,
  );
  document.body.append(dialog);
  dialog.showModal();
}

/** Return the table of one part of a list. Each cell knows its heading, which a narrow page shows over it. */
function partTable(part, nameColumn, open) {
  const content = rendered(part.html);
  const headings = [...content.querySelectorAll("thead th")].map((heading) => heading.textContent);
  for (const [index, row] of content.querySelectorAll("tbody tr").entries()) {
    for (const cell of row.cells) {
      if (cell.cellIndex === nameColumn) {
        const link = task(cell.textContent, () => open(part.positions[index]), { class: "link" });
        fill(cell, link).classList.add("building-name");
      } else {
        cell.dataset.heading = headings[cell.cellIndex];
      }
    }
  }
  return content;
}

function pager(part, start, turnTo) {
  const end = start + part.positions.length;

  function turnButton(name, newStart, disabled) {
    return button(t(`screening-${name}`), () => turnTo(newStart), {
      disabled,
      class: "small",
      "data-key": name,
    });
  }

  return actions(
    turnButton("previous", start - part.rows, start === 0),
    el("span", { class: "hint" }, t("screening-range", { first: start + 1, last: end, count: part.count })),
    turnButton("next", end, end >= part.count),
  );
}

/** Return one list: the ranked buildings, or those to visit first. */
function pagedList(step, resultId, searchBox, { isRanked }) {
  const node = el("div", { class: isRanked ? "ranked" : "unranked" });
  let requestCount = 0;

  function show(part, start) {
    const nameColumn = isRanked ? 1 : 0;
    const isNoneFound = isRanked && searchBox.value !== "" && part.count === 0;
    refill(
      node,
      partTable(part, nameColumn, (position) => openSheet(step, resultId, position)),
      part.count > part.rows && pager(part, start, turnTo),
      isNoneFound && hint(t("screening-none-found")),
    );
  }

  /** Show the part that starts at this position, unless another is asked for meanwhile. */
  async function turnTo(start) {
    requestCount += 1;
    const requestNumber = requestCount;
    const request = { result: resultId, is_ranked: isRanked, search: searchBox.value, start };
    try {
      const part = await step.ask("screening/list", request);
      if (requestNumber === requestCount) show(part, start);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (requestNumber === requestCount) fill(node, failure(error.message));
    }
  }

  searchBox.addEventListener("input", () => turnTo(0));
  turnTo(0);
  return node;
}

/** Return the buildings to visit first and the ranking, under one box that searches both. */
export function buildingLists(step, resultId) {
  const searchBox = el("input", { type: "search", value: step.view.search });
  searchBox.addEventListener("input", () => {
    step.view.search = searchBox.value;
  });
  return el(
    "div",
    { class: "building-lists" },
    field(t("screening-search"), searchBox, t("screening-search-help")),
    pagedList(step, resultId, searchBox, { isRanked: false }),
    pagedList(step, resultId, searchBox, { isRanked: true }),
  );
}
