// This module makes the element of one control.

/** @import { Control } from "#types" */

import { make } from "#dom";

/**
 * A control on the page. Its function show is given the form's value, which is empty for the default.
 * @typedef {{element: HTMLElement, input: HTMLElement, show: (value: string) => void}} Widget
 * @typedef {(value: string, pause: number) => void} OnChange
 */

/** How long a text or a date must rest before it counts as typed, in milliseconds. */
export const typingPause = 500;

const countries = new Intl.DisplayNames("en", { type: "region" });

/** @param {Control} control */
function makeMenu(control) {
  const entries = control.options ?? [];
  const named = entries.filter((entry) => entry.label !== "" || control.kind !== "countries");
  const coded = entries
    .filter((entry) => !named.includes(entry))
    .map(({ value }) => ({ value, label: `Also those of ${countries.of(value)}` }))
    .sort((a, b) => a.label.localeCompare(b.label, "en"));
  return make("select", {}, ...[...named, ...coded].map(({ value, label }) => make("option", { value }, label)));
}

/**
 * @param {Control} control
 * @returns {[HTMLInputElement | HTMLSelectElement, ...HTMLInputElement[]]}
 */
function makeInputs(control) {
  const line = make("input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false });
  line.placeholder = control.default ?? ""; // An input that was emptied shows the value that is used.
  switch (control.kind) {
    case "menu":
    case "countries":
      return [makeMenu(control)];
    case "date":
      return [make("input", { type: "date", max: "9999-12-31" })];
    case "slider": {
      const slider = make("input", { type: "range", ariaLabel: `${control.label}, as a slider` });
      return [line, Object.assign(slider, control.range)];
    }
    default:
      return [line];
  }
}

/**
 * Puts a label above some elements, and the help below. The first is the one that the label names.
 * @param {Control} control
 * @param {string} id
 * @param {[HTMLElement, ...HTMLElement[]]} parts
 */
function labelled(control, id, parts) {
  const [input] = parts;
  Object.assign(input, { id, name: control.key });
  const element = make("div", { className: `field ${control.kind}${control.isHalf ? " half" : ""}` });
  element.append(make("label", { htmlFor: id }, control.label), ...parts);
  if (control.help) {
    element.append(make("small", { id: `${id}-help` }, control.help));
    input.setAttribute("aria-describedby", `${id}-help`);
  }
  return { element, input };
}

/**
 * @param {Control} control
 * @param {string} id
 * @param {OnChange} onChange
 * @returns {Widget}
 */
export function makeField(control, id, onChange) {
  const inputs = makeInputs(control);
  /**
   * @param {HTMLInputElement | HTMLSelectElement} input
   * @param {string} value
   */
  const put = (input, value) => {
    input.value = input.type === "range" ? value.replace(/,(?!000)/, ".").replaceAll(",", "") : value;
  };
  const isTyped = (/** @type {HTMLElement} */ input) => input instanceof HTMLInputElement && input.type !== "range";
  for (const input of inputs) {
    input.addEventListener("input", () => {
      for (const other of inputs) if (other !== input) put(other, input.value);
      onChange(input.value, isTyped(input) ? typingPause : 0);
    });
  }
  const show = (/** @type {string} */ value) => {
    for (const input of inputs) {
      const isBeingTyped = isTyped(input) && input === document.activeElement && input.value === value;
      if (!isBeingTyped) put(input, value || control.default || "");
    }
  };
  return { ...labelled(control, id, inputs), show };
}

/**
 * @param {Control} control
 * @param {OnChange} onChange
 * @returns {Widget}
 */
export function makeChecks(control, onChange) {
  const element = make("fieldset", { className: "field checks", name: control.key }, make("legend", {}, control.label));
  const boxes = (control.options ?? []).map(({ value, label }) => {
    const box = make("input", { type: "checkbox", value });
    element.append(make("label", {}, box, label));
    return box;
  });
  element.append(make("small", {}, control.help ?? ""));
  // The pause lets one box be cleared and another be ticked, without a fit between.
  element.oninput = () => onChange(boxes.flatMap((box) => (box.checked ? box.value : [])).join(","), 3 * typingPause);
  const show = (/** @type {string} */ value) => {
    for (const box of boxes) box.checked = (value || control.default || "").split(",").includes(box.value);
  };
  return { element, input: boxes[0] ?? element, show };
}

/**
 * @param {Control} control
 * @param {string} id
 * @param {() => void} pick
 * @param {OnChange} onChange
 * @returns {Widget}
 */
export function makeFile(control, id, pick, onChange) {
  const button = make("button", { type: "button", onclick: pick });
  const remove = make("button", { type: "button", ariaLabel: `Remove “${control.label}”` }, "Remove");
  remove.onclick = () => {
    button.focus();
    onChange("", 0);
  };
  const show = (/** @type {string} */ name) => {
    button.textContent = name || "Choose a file…";
    remove.hidden = !name;
  };
  return { ...labelled(control, id, [button, remove]), show };
}
