// This module is the second tab: questions about models, each with a form of its own.

/** @import { Form } from "#types" */

import { find } from "#dom";
import { pickFile } from "#files";
import { Pane } from "#pane";

const root = find(document, "#what-if", HTMLElement);
const pane = new Pane(root, work);

/** @type {Map<string, Form>} */
const forms = new Map();
let name = "";

/**
 * @param {Form} form
 * @param {AbortSignal} signal
 * @returns {Promise<import("#types").View>}
 */
async function work(form, signal) {
  const { view } = await pane.engine.call({ step: "controls", name, form });
  signal.throwIfAborted();
  pane.showForm(view);
  return (await pane.engine.call({ step: "what-if", name, form })).view;
}

function ask() {
  forms.set(name, pane.form);
  name = find(root, "[name=question]:checked", HTMLInputElement).value;
  root.dataset.question = pane.saveName = name;
  pane.clear();
  pane.update(forms.get(name) ?? {});
}

/**
 * Runs a model of the user's own.
 * @param {Form} model
 */
export async function takeModel(model) {
  find(root, "[value=model]", HTMLInputElement).checked = true;
  ask();
  const kept = Object.entries(pane.form).filter(([key]) => !key.startsWith("Set:") && key !== "Until");
  if (await pane.mayLeaveModel(model)) pane.update({ ...Object.fromEntries(kept), ...model });
}

/**
 * Answers the first question when the tab is first shown.
 * @param {(files: File[]) => void} takeFiles takes files of any kind
 */
export function startWhatIf(takeFiles) {
  if (name) return;
  pane.part(".topics").onchange = ask;
  pane.part(".keep").onclick = () => pane.saveModel();
  pane.pickFile = () => pickFile(".toml", (file) => takeFiles([file]));
  ask();
}
