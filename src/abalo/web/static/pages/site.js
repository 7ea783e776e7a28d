// The site page: the spectrum of a place, and its files for design programs.

import { actions, button, card, el, failure, fill, hint, refill } from "../dom.js";
import { fieldsOf } from "../forms/form.js";
import { saveAs, t } from "../server.js";
import { SITE_NAMES, siteFields } from "../site-fields.js";

/** Return the page of `abalo site`. */
export function site(step) {
  const node = el("div", { class: "cards" });

  function draw() {
    const otherFields = fieldsOf(step, "--", { skip: SITE_NAMES });
    refill(
      node,
      card(
        t("site-card"),
        siteFields(step, (name) => `--${name}`, { isMapShown: true }),
      ),
      card(t("site-design"), hint(t("site-design-help")), otherFields),
    );
  }

  /** Return the table of downloads, with a row for each spectrum and a button for each program. */
  function exportsTable(answer) {
    const failureNote = el("div", { role: "alert" });

    function download(spectrum, { program, name }) {
      async function onclick() {
        fill(failureNote);
        try {
          saveAs(await step.askFile("result/file", { result: answer.id, name }), name);
        } catch (error) {
          fill(failureNote, failure(error.message));
        }
      }
      return button(program, onclick, { class: "small", "aria-label": `${program}: ${spectrum.title}` });
    }

    const rows = answer.extras.exports.map((spectrum) =>
      el(
        "li",
        {},
        el("span", {}, spectrum.title),
        actions(spectrum.files.map((file) => download(spectrum, file))),
      ),
    );
    return [el("ul", {}, rows), hint(t("site-exports-help")), failureNote];
  }

  function decorate(outcome, answer) {
    if (!answer.extras.has_action) return;
    const content = answer.extras.exports.length > 0 ? exportsTable(answer) : hint(t("site-no-exports"));
    const section = el("section", { class: "site-exports" }, el("h3", {}, t("site-exports")), content);
    const firstFigure = outcome.querySelector("figure");
    if (firstFigure) {
      firstFigure.before(section);
    } else {
      outcome.prepend(section);
    }
  }

  return { node, draw, decorate };
}
