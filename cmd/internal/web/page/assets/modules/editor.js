// This module is the editor of a model: its text with numbered lines, and the fault in it.

/** @import { Control, Question } from "#types" */

import { isWide, make } from "#dom";

/** An Editor stays the same element whatever the model is, so that the caret and the history of edits are kept. */
export class Editor {
  input = make("textarea", { rows: 16, wrap: "off", autocapitalize: "off", spellcheck: false });
  element = make("details", { className: "field editor" });
  #numbers = make("div", { className: "numbers", ariaHidden: "true" });
  #fault = make("p", { className: "fault", role: "status" });
  #jump = make("button", { type: "button", className: "jump", hidden: true });
  #faultyLine = 0;

  /**
   * @param {Control} control
   * @param {{change: (text: string) => void, save: () => void, open: () => void}} actions
   */
  constructor(control, { change, save, open }) {
    Object.assign(this.input, { name: control.key, ariaLabel: "The model's text" });
    const buttons = make(
      "div",
      { className: "answers" },
      this.#jump,
      make("button", { type: "button", className: "save-model", onclick: save }, "Save the model"),
      make("button", { type: "button", onclick: open }, "Open a model…"),
    );
    const lines = make("div", { className: "lines" }, this.#numbers, this.input);
    const summary = make("summary", {}, control.label);
    this.element.append(summary, lines, this.#fault, buttons, make("small", {}, control.help ?? ""));
    this.input.oninput = () => {
      this.#number();
      change(this.input.value);
    };
    this.input.onscroll = () => this.#numbers.scrollTo(0, this.input.scrollTop);
    this.#jump.onclick = () => this.goTo(this.#faultyLine);
    // On a phone the settings move as the editor opens, so the view must follow them.
    summary.onclick = () => requestAnimationFrame(() => isWide() || this.element.scrollIntoView({ block: "start" }));
  }

  /** @param {string} text */
  show(text) {
    if (this.input.value !== text.replaceAll("\r\n", "\n")) this.input.value = text;
    this.#number();
  }

  /**
   * Marks the line of a failure, if it has one. It leaves the caret alone, since the user may be typing.
   * @param {Question} [failure]
   */
  mark(failure) {
    this.#faultyLine = failure?.line ?? 0;
    this.#fault.textContent = failure?.line ? failure.text : "";
    this.#jump.textContent = `Go to line ${this.#faultyLine}`;
    this.#jump.hidden = !failure?.line;
    this.input.ariaInvalid = String(Boolean(failure?.line));
    this.element.open ||= Boolean(failure?.line);
    this.#number();
  }

  /**
   * Puts the caret at the end of a line. To select the line would let the next key erase it.
   * @param {number} line counted from 1
   */
  goTo(line) {
    const end = this.input.value.split("\n").slice(0, line).join("\n").length;
    const height = Number.parseFloat(getComputedStyle(this.input).lineHeight);
    this.element.open = true;
    this.input.focus({ preventScroll: true });
    this.input.setSelectionRange(end, end);
    this.input.scrollTop = (line - 0.5) * height - this.input.clientHeight / 2;
    this.element.scrollIntoView({ block: isWide() ? "nearest" : "start" });
  }

  #number() {
    const count = this.input.value.split("\n").length;
    const numbers = Array.from({ length: count }, (_, i) => `${i + 1}\n`);
    const at = this.#faultyLine > 0 ? this.#faultyLine - 1 : count;
    const marked = at < count ? [make("mark", {}, numbers[at] ?? "")] : [];
    this.#numbers.replaceChildren(numbers.slice(0, at).join(""), ...marked, numbers.slice(at + 1).join(""));
    this.#numbers.scrollTo(0, this.input.scrollTop);
  }
}
