// One step of a project as its page holds it. Each edit is saved at once, and the page hears how the step stands.

import { isTextBox } from "./dom.js";
import { holdEdit, mayPass, newEditKey, releaseEdit } from "./outbox.js";
import { ask, askFile, sendWhileClosing, upload } from "./server.js";

const WATCH_EVERY_MS = 1000;
// After such a pause, more typing in the same box is another edit.
const TYPING_PAUSE_MS = 3000;

// What each step's page remembers in this tab, such as its open folds.
const views = new Map();

/**
 * A step. Controls change its `draft`, and `edit` then saves it.
 *
 * It is an event target: "redraw" asks for the form to be drawn again, "saving" says that `isSaved` or `trouble` has
 * changed, "news" that `news` has, and "tell" carries a notice for the user.
 */
export class Step extends EventTarget {
  // The draft as the server last confirmed it, and the edits since, each with the draft that it left.
  #base;
  #revision;
  #edits = [];
  #editKey = newEditKey();
  #sending = null;
  #isHeld = true;
  #typing = null;
  #watchCount = 0;
  #timer;
  #isClosed = false;

  /** Return the step, once the server has given its form, its draft and its files. */
  static async open(project, id) {
    const step = new Step(project, id, await ask("step/open", { project, step: id }));
    await step.loadFiles();
    return step;
  }

  constructor(project, id, opened) {
    super();
    this.project = project;
    this.id = id;
    this.words = opened.form.words;
    this.form = opened.form;
    this.jobFile = opened.job_file;
    this.out = opened.out;
    this.outline = opened.project;
    this.files = [];
    this.answer = null;
    this.news = null;
    this.trouble = null;
    const viewKey = `${project}/${id}`;
    if (!views.has(viewKey)) views.set(viewKey, {});
    this.view = views.get(viewKey);
    this.#adopt(opened.edited);
  }

  /** Whether every edit is in the project's folder. */
  get isSaved() {
    return this.#edits.length === 0;
  }

  /** Whether closing the tab now would lose an edit. */
  get wouldLoseWork() {
    return !this.isSaved && !this.#isHeld;
  }

  /** Send a request about this step, and return the answer as JSON. */
  ask(path, body = {}) {
    return ask(path, { project: this.project, step: this.id, ...body });
  }

  /** Send a request about this step, and return the answer as a blob. */
  askFile(path, body = {}) {
    return askFile(path, { project: this.project, step: this.id, ...body });
  }

  /** Put one of the browser's files in the project, and return its name there. */
  async upload(file) {
    const name = await upload(this.project, file);
    await this.loadFiles();
    return name;
  }

  /** Ask which files there are. Return whether that has changed. */
  async loadFiles() {
    const files = await this.ask("step/files");
    const hasChanged = JSON.stringify(files) !== JSON.stringify(this.files);
    this.files = files;
    return hasChanged;
  }

  /** Make one of the project's small files part of the draft, to be edited under `draft.texts`. */
  async takeText(name) {
    await this.flush();
    if (name in this.draft.texts) return;
    const text = await this.ask("file/text", { name });
    this.#base.texts[name] = text;
    this.draft.texts[name] = text;
  }

  /** Have the form drawn again. */
  redraw() {
    this.dispatchEvent(new Event("redraw"));
  }

  /** Show a notice, with any buttons, until the user dismisses it. Return a function that withdraws it. */
  tell(words, ...buttons) {
    const withdrawal = new AbortController();
    this.dispatchEvent(new CustomEvent("tell", { detail: { words, buttons, signal: withdrawal.signal } }));
    return () => withdrawal.abort();
  }

  /** Save the draft as one edit. `control` is where it was made: keystrokes in one box are a single edit. */
  edit(control) {
    const gesture = this.#gestureOf(control);
    const isLastInFlight = this.#edits.length === 1 && this.#sending;
    if (gesture && this.#edits.at(-1)?.gesture === gesture && !isLastInFlight) this.#edits.pop();
    this.#edits.push({ draft: structuredClone(this.draft), gesture });
    this.#isHeld = holdEdit(this.#editKey, this.#unsavedEdit());
    this.#watchCount += 1;
    this.dispatchEvent(new Event("saving"));
    this.flush();
  }

  /** Note that the user has left a box, so that typing in it again is another edit. */
  endTyping() {
    this.#typing = null;
  }

  /** Send the edits that wait. The promise is kept when they are saved, or cannot be for now. */
  flush() {
    if (this.isSaved) return Promise.resolve();
    this.#sending ??= this.#sendEdits().finally(() => {
      this.#sending = null;
      this.dispatchEvent(new Event("saving"));
      this.#watchIn(this.isSaved ? 0 : WATCH_EVERY_MS);
    });
    return this.#sending;
  }

  /** Go one edit back or forward. `direction` is "undo" or "redo". */
  travel(direction) {
    this.travelling = (this.travelling ?? Promise.resolve()).then(() => this.#travel(direction));
    return this.travelling;
  }

  /** Run the step, after the earlier ones that are out of date. With `write`, a quick step writes its files too. */
  async run({ write = false } = {}) {
    await this.flush();
    await this.ask("step/run", { write });
    await this.watch();
  }

  /** Ask how the step stands now, and then again from time to time. */
  async watch() {
    clearTimeout(this.#timer);
    if (!this.isSaved) {
      this.flush();
      return;
    }
    if (this.#isClosed) return;
    this.#watchCount += 1;
    const watchCount = this.#watchCount;
    const asked = { revision: this.#revision, result: this.answer?.id };
    const news = await this.ask("step/watch", asked).catch((error) => error);
    // An answer that an edit has overtaken is of other inputs, and is never shown.
    if (watchCount !== this.#watchCount || this.#isClosed) return;
    this.trouble = news instanceof Error ? news : null;
    if (!this.trouble) this.#takeNews(news);
    this.dispatchEvent(new Event("news"));
    this.#watchIn(news.run ? 0 : WATCH_EVERY_MS);
  }

  /** Stop watching. Edits that wait are still sent. */
  close() {
    this.#isClosed = true;
  }

  /** Send what is not saved yet, from a tab that is closing. */
  sendBeforeClosing() {
    if (!this.isSaved) sendWhileClosing("step/save", this.#unsavedEdit(this.#edits[0].draft));
  }

  #unsavedEdit(sentDraft) {
    // The first edit that waits is on its way already, unless it is the only one.
    const base = sentDraft && this.#edits.length > 1 ? sentDraft : this.#base;
    return { project: this.project, step: this.id, base, ...this.#edits.at(-1) };
  }

  #gestureOf(control) {
    if (control !== document.activeElement || !isTextBox(control)) {
      this.#typing = null;
      return "";
    }
    const key = control.dataset.key;
    const isSameTyping = this.#typing?.key === key && Date.now() - this.#typing.at < TYPING_PAUSE_MS;
    this.#typing = { key, at: Date.now(), id: isSameTyping ? this.#typing.id : crypto.randomUUID() };
    return this.#typing.id;
  }

  async #sendEdits() {
    let isAsSent = true;
    let saved;
    let isOfText;
    while (!this.isSaved) {
      const edit = this.#edits[0];
      const body = { revision: this.#revision, base: this.#base, is_late: this.#isClosed, ...edit };
      try {
        saved = await this.ask("step/save", body);
      } catch (error) {
        this.#refused(error);
        return;
      }
      isAsSent &&= saved.is_as_sent;
      isOfText = edit.draft.text !== this.#base.text;
      this.#base = edit.draft;
      this.#revision = saved.revision;
      this.#edits.shift();
      if (!this.isSaved) holdEdit(this.#editKey, this.#unsavedEdit());
    }
    releaseEdit(this.#editKey);
    this.trouble = null;
    if (!isAsSent) {
      this.#adopt(saved);
      this.redraw();
      return;
    }
    // The server has made the file's text from its data, or the other way round.
    const made = isOfText ? "data" : "text";
    this.#base[made] = structuredClone(saved.draft[made]);
    this.draft[made] = saved.draft[made];
    this.canUndo = saved.can_undo;
    this.canRedo = saved.can_redo;
  }

  #refused(error) {
    // Whatever comes next, the page must then take the step as the folder has it.
    this.#revision = "";
    // A folder that was renamed, or a line that an editor is changing, may come back while the page is open.
    const mayComeBack = !this.#isClosed && ["project-gone", "step-gone"].includes(error.code);
    if (mayPass(error) || mayComeBack) {
      this.trouble = error;
      return;
    }
    this.#edits = [];
    releaseEdit(this.#editKey);
    this.tell(error.message);
  }

  async #travel(direction) {
    await this.flush();
    if (!this.isSaved) return;
    this.endTyping();
    this.#watchCount += 1;
    clearTimeout(this.#timer);
    this.dispatchEvent(new Event("travel"));
    try {
      const edited = await this.ask(`step/${direction}`);
      // An edit that was made meanwhile is of the draft on show, and its saving brings the page up to date.
      if (this.isSaved) {
        this.#adopt(edited);
        this.redraw();
      }
    } catch (error) {
      this.tell(error.message);
    }
    this.dispatchEvent(new Event("saving"));
    this.watch();
  }

  #adopt(edited) {
    this.draft = edited.draft;
    this.#base = structuredClone(edited.draft);
    this.#revision = edited.revision;
    this.canUndo = edited.can_undo;
    this.canRedo = edited.can_redo;
  }

  #takeNews(news) {
    this.news = news;
    this.outline = news.project;
    if (news.answer?.id !== this.answer?.id) this.answer = news.answer;
    if (!news.edited) return;
    const isSameDraft = JSON.stringify(news.edited.draft) === JSON.stringify(this.draft);
    this.#adopt(news.edited);
    if (!isSameDraft) this.redraw();
  }

  #watchIn(milliseconds) {
    clearTimeout(this.#timer);
    if (milliseconds === 0) {
      this.watch();
    } else {
      this.#timer = setTimeout(() => this.watch(), milliseconds);
    }
  }
}
