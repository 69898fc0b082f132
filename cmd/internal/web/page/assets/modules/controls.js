// This module lays out the controls that the Go program describes.

/** @import { Control, Form } from "#types" */
/** @import { Widget } from "#widgets" */

import { arrange, make } from "#dom";
import { Editor } from "#editor";
import { makeChecks, makeField, makeFile, typingPause } from "#widgets";

/**
 * What the controls can ask for.
 * @typedef {object} Actions
 * @property {(control: Control, value: string, pause: number) => void} change
 * @property {(key: string) => void} pickFile for the control with that key
 * @property {() => void} saveModel
 */

/** Controls shows a form's controls. It keeps the elements of those that stay, so that typing is not interrupted. */
export class Controls {
  /** @type {Editor | undefined} */
  editor;

  /** @type {Map<string, Widget & {description: string}>} */
  #widgets = new Map();
  /** @type {Map<string, {element: HTMLDetailsElement, body: HTMLElement}>} */
  #folds = new Map();
  #root;
  #actions;

  /**
   * @param {HTMLElement} root
   * @param {Actions} actions
   */
  constructor(root, actions) {
    this.#root = root;
    this.#actions = actions;
  }

  /**
   * @param {Control[]} controls
   * @param {Form} form
   */
  show(controls, form) {
    const before = this.#widgets;
    const focused = [...before].find(([, widget]) => widget.element.contains(document.activeElement));
    this.#widgets = new Map();
    for (const control of controls) {
      const [old, description] = [before.get(control.key), JSON.stringify(control)];
      this.#widgets.set(control.key, old?.description === description ? old : { ...this.#make(control), description });
    }
    this.fill(form);
    const under = (/** @type {string | undefined} */ title) =>
      controls.filter((c) => c.fold === title).flatMap((c) => this.#widgets.get(c.key)?.element ?? []);
    const titles = new Set(controls.flatMap((c) => c.fold ?? []));
    arrange(this.#root, [...under(undefined), ...[...titles].map((title) => this.#fold(title, under(title)))]);
    if (focused && !this.#root.contains(document.activeElement)) this.#widgets.get(focused[0])?.input.focus();
  }

  /** @param {Form} form */
  fill(form) {
    for (const [key, widget] of this.#widgets) {
      widget.show(form[key] ?? "");
      widget.element.classList.toggle("changed", Boolean(form[key]));
    }
  }

  /** @param {string} key */
  has(key) {
    return this.#widgets.has(key);
  }

  /**
   * Unfolds a control, and returns its input.
   * @param {string} key
   */
  unfold(key) {
    const input = this.#widgets.get(key)?.input;
    for (let fold = input?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
    return input;
  }

  /**
   * @param {string} title
   * @param {HTMLElement[]} elements
   */
  #fold(title, elements) {
    let fold = this.#folds.get(title);
    if (!fold) {
      const body = make("div", { className: "fields" });
      fold = { body, element: make("details", { className: "fold" }, make("summary", {}, title), body) };
      this.#folds.set(title, fold);
    }
    arrange(fold.body, elements);
    return fold.element;
  }

  /**
   * @param {Control} control
   * @returns {Widget}
   */
  #make(control) {
    const { change, pickFile, saveModel } = this.#actions;
    const id = `${this.#root.id}-${encodeURIComponent(control.key)}`;
    const onChange = (/** @type {string} */ value, /** @type {number} */ pause) => change(control, value, pause);
    const pick = () => pickFile(control.key);
    switch (control.kind) {
      case "editor": {
        this.editor ??= new Editor(control, {
          change: (text) => onChange(text, typingPause),
          save: saveModel,
          open: pick,
        });
        const { editor } = this;
        return {
          element: editor.element,
          input: editor.input,
          show: (text) => editor.show(text || control.default || ""),
        };
      }
      case "checks":
        return makeChecks(control, onChange);
      case "file":
        return makeFile(control, id, pick, onChange);
      default:
        return makeField(control, id, onChange);
    }
  }
}
