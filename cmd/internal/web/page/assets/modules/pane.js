// This module holds what the two tabs share: a form, the work that follows each change of it, and the outcome.

/** @import { Answer, Control, Form, Question, View } from "#types" */

import { Controls } from "#controls";
import { choose, tell } from "#dialog";
import { find, isWide, make } from "#dom";
import { aside, Engine } from "#engine";
import { makeQuestion } from "#questions";
import { openRegion, reopenRegion } from "#region";
import { download, resultAs } from "#save";

/**
 * Work computes the view of a form. Once the signal is aborted, it must show nothing more.
 * @typedef {(form: Form, signal: AbortSignal) => Promise<View>} Work
 */

/** How long work that is no longer wanted may go on, in milliseconds. To stop it costs a restart of about as long. */
const grace = 700;

/** The name of the user's own model, in the menu of models and as a file. */
const ownModel = "model.toml";

/** @param {number} milliseconds */
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Words a fault of the program or the browser. The user's mistakes come as a view's failure instead.
 * @param {unknown} error
 * @returns {Question}
 */
export function breakdown(error) {
  const detail = error instanceof Error ? error.message : String(error);
  if (/memory|allocat/i.test(detail)) {
    const text = "The work needs more memory than this browser allows. The command line of outbreak has no such limit.";
    return { title: "This is too large for a browser", text };
  }
  const text = `The program stopped (${detail}). If that happens again, try another browser, or the command line.`;
  return { title: "Something went wrong", text };
}

/**
 * A Pane is one tab. Its attribute data-state is "busy", "done", "failed" or "cancelled", and only while it is "done"
 * can the result be used, printed or saved.
 */
export class Pane {
  /** @type {Form} */
  form = {};
  /**
   * The form that Reset goes back to.
   * @type {Form}
   */
  base = {};
  engine = new Engine();
  controls;
  /** @type {(key: string) => void} */
  pickFile = () => {};
  /** The start of the names of saved files. */
  saveName = "outbreak";

  #root;
  #work;
  /** The model's text as it was last typed, until it is saved. */
  #unsaved = "";
  #running = new AbortController();
  #ended = Promise.resolve();

  /**
   * @param {HTMLElement} root
   * @param {Work} work
   */
  constructor(root, work) {
    this.#root = root;
    this.#work = work;
    this.controls = new Controls(this.part(".fields"), {
      change: (control, value, pause) => this.#change(control, value, pause),
      pickFile: (key) => this.pickFile(key),
      saveModel: () => this.saveModel(),
    });
    this.engine.onProgress = (done, total, items) =>
      this.progress(`${done.toLocaleString("en")} of ${total.toLocaleString("en")} ${items}`, done / total);
    addEventListener("beforeunload", (event) => this.#unsaved && event.preventDefault());
    addEventListener("hashchange", () => this.#nameRegion());
    find(root, ".settings", HTMLDetailsElement).open ||= isWide();
    this.part(".cancel").onclick = () => this.#cancel();
    this.part(".again").onclick = () => {
      this.update(this.form);
      this.part(".outcome").focus();
    };
    this.part(".reset").onclick = async () => {
      const { Question } = this.form;
      if (await this.mayLeaveModel({})) this.update({ ...this.base, ...(Question ? { Question } : {}) });
    };
    this.part(".print").onclick = () => print();
    this.part(".copy").onclick = () => this.#copyCommand();
    for (const button of root.querySelectorAll("button")) {
      const format = button.dataset.save;
      if (format) button.onclick = () => this.#save(format);
    }
  }

  /** @param {string} selector */
  part(selector) {
    return find(this.#root, selector, HTMLElement);
  }

  /**
   * @param {Control} control
   * @param {string} value
   * @param {number} pause
   */
  async #change(control, value, pause) {
    const stays = (/** @type {string} */ key) => !control.resets?.some((start) => key.startsWith(start));
    const form = {
      ...Object.fromEntries(Object.entries(this.form).filter(([key]) => stays(key))),
      [control.key]: value,
    };
    if (control.kind === "editor") {
      this.#unsaved = value.trim() && value;
      this.update({ ...form, Model: ownModel }, pause);
    } else if (form.Text === this.form.Text || (await this.mayLeaveModel(form))) this.update(form, pause);
    else this.controls.fill(this.form);
  }

  /**
   * Reports whether a form may replace this one. If that would erase a model that is not saved, the user decides.
   * @param {Form} next
   */
  async mayLeaveModel(next) {
    if (!this.#unsaved || this.form.Text !== this.#unsaved || next.Text === this.#unsaved) return true;
    const answer = await choose("Your model is not saved", "This would erase what you have changed in it.", [
      ["keep", "Keep it"],
      ["save", "Save it, and go on"],
      ["erase", "Erase it"],
    ]);
    if (answer === "save") await this.saveModel();
    if (answer === "erase") this.#unsaved = "";
    return !this.#unsaved;
  }

  /** Saves the model with the values of its sliders. That works whatever state the result is in. */
  async saveModel() {
    const { form } = this;
    try {
      const { bytes } = await aside({ step: "model", form });
      download(new Blob([bytes]), ownModel);
      if (this.#unsaved === form.Text) this.#unsaved = "";
    } catch (error) {
      await tell(breakdown(error));
    }
  }

  /**
   * Takes a form, and after a pause in which no other comes, shows its outcome.
   * @param {Form} form
   * @param {number} pause in milliseconds
   */
  update(form, pause = 0) {
    this.form = form;
    const signal = this.#supersede();
    this.#enter("busy");
    this.progress("Working…");
    this.#ended = Promise.all([this.#ended, pause && sleep(pause)]).then(async () => {
      try {
        signal.throwIfAborted();
        const view = await this.#work(form, signal);
        signal.throwIfAborted();
        this.#finish(view);
      } catch (error) {
        if (!signal.aborted) this.fail(breakdown(error));
      }
    });
  }

  /** Abandons the work under way, and returns the signal of the next. */
  #supersede() {
    this.#running.abort();
    this.#running = new AbortController();
    const timer = setTimeout(() => this.engine.isBusy && this.engine.stop(), grace);
    this.#ended.then(() => clearTimeout(timer));
    return this.#running.signal;
  }

  /** Removes all that is shown, and abandons the work under way. */
  clear() {
    this.#supersede();
    this.showForm({ controls: [] });
    this.#showOutcome({});
    this.#enter("busy");
  }

  #cancel() {
    this.#running.abort();
    this.engine.stop();
    this.#showOutcome({});
    this.#enter("cancelled");
    this.part(".again").focus();
  }

  /**
   * Shows a failure in place of the result.
   * @param {Question} failure
   */
  fail(failure) {
    this.#showOutcome({ failure });
    this.#enter("failed");
  }

  /**
   * @param {string} text
   * @param {number} [share] of the work that is done, if that is known
   */
  progress(text, share) {
    const bar = find(this.#root, "progress", HTMLProgressElement);
    this.part(".doing").textContent = text;
    if (share === undefined) bar.removeAttribute("value");
    else bar.value = share;
  }

  /** @param {View} view */
  showForm(view) {
    this.controls.show(view.controls ?? [], this.form);
  }

  /** @param {View} view */
  #finish(view) {
    this.showForm(view);
    this.#showOutcome(view);
    this.#enter(view.failure ? "failed" : "done");
    // On a narrow screen this would take the control that is being typed in out of sight.
    if (view.failure && isWide() && !view.failure.line) this.part(".failure").scrollIntoView({ block: "nearest" });
  }

  /** @param {View} view */
  #showOutcome(view) {
    const failures = view.failure ? [this.ask(view.failure, "failure")] : [];
    const line = view.failure?.line;
    this.controls.editor?.mark(view.failure);
    if (line)
      failures[0]?.append(make("button", { type: "button", onclick: () => this.#goTo(line) }, `Go to line ${line}`));
    this.part(".questions").replaceChildren(...failures, ...(view.questions ?? []).map((q) => this.ask(q, "doubt")));
    this.part(".offer").replaceChildren(...(view.offer ? [this.ask(view.offer, "guess")] : []));
    const result = this.part(".result");
    const unfolded = [...result.querySelectorAll("details[id][open]")].map((fold) => fold.id);
    result.innerHTML = view.result ?? ""; // Go's templates wrote it, and escaped the user's text.
    for (const fold of result.querySelectorAll("details")) fold.open ||= unfolded.includes(fold.id);
    if (view.result && this.#root.id === "cases") reopenRegion(result);
    this.#nameRegion();
    this.#root.dataset.fitted = view.hasFittedModel ? "yes" : "no";
    document.dispatchEvent(new Event("report"));
    this.part(".command code").textContent = view.command ?? "";
    this.part(".command").hidden = !view.command || Boolean(view.failure && !view.tooLarge);
    this.part(".spoken").textContent = view.headline ?? "";
  }

  /** @param {number} line of the model */
  #goTo(line) {
    this.controls.unfold("Text");
    this.controls.editor?.goTo(line);
  }

  /** Says whose figures and charts would be saved. */
  #nameRegion() {
    const name = openRegion(this.#root)?.dataset.name;
    for (const label of this.#root.querySelectorAll(".whose")) label.textContent = name ? ` of ${name}` : "";
  }

  /** @param {"busy" | "done" | "failed" | "cancelled"} state */
  #enter(state) {
    this.#root.dataset.state = state;
    for (const selector of [".result", ".saving", ".questions", ".offer", ".command"]) {
      this.part(selector).inert = state === "busy";
    }
    this.#root.querySelector("[data-save=settings]")?.toggleAttribute("disabled", state !== "done");
  }

  /**
   * Returns a question whose answers act on this pane's form.
   * @param {Question} question
   * @param {"failure" | "doubt" | "guess"} kind
   */
  ask(question, kind) {
    return makeQuestion(question, kind, (/** @type {Answer} */ answer) => {
      if (answer.control) {
        const input = this.controls.unfold(answer.control);
        input?.focus();
        return input?.scrollIntoView({ block: "center" });
      }
      this.update({ ...this.form, ...answer.changes });
      this.part(".outcome").focus({ preventScroll: true }); // The button is about to vanish.
    });
  }

  /** @param {string} format */
  async #save(format) {
    const { signal } = this.#running;
    const saving = this.part(".saving");
    saving.ariaBusy = "true";
    try {
      const isText = format === "settings" || format === "fitted";
      const region = isText || format === "html" ? undefined : openRegion(this.#root)?.dataset;
      const file = await resultAs(this.engine, format, region && Number(region.series));
      const part = isText ? format : region?.name?.match(/[\p{L}\d]+/gu)?.join("-");
      if (!signal.aborted) download(file, `${this.saveName}${part ? `-${part}` : ""}.${isText ? "toml" : format}`);
    } catch (error) {
      if (!signal.aborted) this.fail(breakdown(error));
    }
    saving.ariaBusy = "false";
  }

  async #copyCommand() {
    const code = this.part(".command code");
    getSelection()?.selectAllChildren(code); // If the browser refuses the clipboard, the user can still copy this.
    await navigator.clipboard?.writeText(code.textContent ?? "").catch(() => {});
  }
}
