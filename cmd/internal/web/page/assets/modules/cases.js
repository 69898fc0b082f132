// This module is the first tab: it takes a file, and shows how it was read and the answer to a question about it.

/** @import { Form, View } from "#types" */
/** @import { Source } from "#engine" */

import { tell } from "#dialog";
import { find, isWide } from "#dom";
import { contentOf, onChosen, pickFile } from "#files";
import { Pane } from "#pane";
import { makeParts } from "#parts";
import { forgetRegion } from "#region";
import { download } from "#save";

/**
 * What the user has given at one time.
 * @typedef {object} Delivery
 * @property {File} [file] of cases
 * @property {boolean} [keepsSettings] that file takes the place of the last one
 * @property {{name: string, form: Form}} [settings]
 * @property {Form} changes that name second files or choose a model
 */

const root = find(document, "#cases", HTMLElement);
const chooser = find(root, "#file", HTMLInputElement);
const cells = find(root, "#cells", HTMLTextAreaElement);
const reading = find(root, ".reading", HTMLDetailsElement);
const pane = new Pane(root, work);

/** @type {Source | undefined} */
let current;
/**
 * The second files, by the names that forms give them.
 * @type {Map<string, Blob>}
 */
const others = new Map();
/**
 * What was given ahead of the cases.
 * @type {Form}
 */
let waiting = {};
/** Counts the choices, so that a file that loads slowly does not replace a later one. */
let choices = 0;

export const hasFile = () => current !== undefined;
export const isChoosing = () => root.dataset.choosing === "yes";
export const form = () => ({ ...pane.form, ...waiting });
export const wantsModel = () => !root.hidden && form().Question === "calibrate";

/**
 * @param {Form} form
 * @param {AbortSignal} signal
 */
async function work(form, signal) {
  const [{ engine }, file] = [pane, current];
  if (!file) return {}; // It is still being opened.
  const question = form.Question ?? "report";
  find(root, `[name=job][value=${question}]`, HTMLInputElement).checked = true;
  pane.saveName = `${file.name.replace(/\.[^.]*$/, "")}-${question}`;
  reading.dataset.old = "yes";
  pane.progress("Reading the file…");
  await engine.open(file, others);
  signal.throwIfAborted();
  const { view } = await engine.call({ step: "read", form });
  signal.throwIfAborted();
  pane.showForm(view);
  showReading(view);
  if (view.failure) return view;

  const count = view.parts ?? 0;
  pane.progress(count > 1 ? `Comparing the ${count} series, which is about half of the work…` : "Analysing…");
  const onProgress = (/** @type {number} */ done) => pane.progress(`Analysed ${done} of ${count} series`, done / count);
  const parts = count > 1 ? await makeParts({ engine, file, others, form, count, signal }, onProgress) : undefined;
  signal.throwIfAborted();
  return (await engine.call({ step: "answer", form }, parts)).view;
}

/** @param {View} view */
function showReading(view) {
  reading.hidden = !view.reading;
  reading.dataset.old = "no";
  reading.open ||= Boolean(view.failure);
  pane.part(".reading .summary").textContent = view.summary ?? "";
  pane.part(".preview").innerHTML = view.reading ?? ""; // Go's templates wrote it, and escaped the user's text.
  pane.part(".guesses").replaceChildren(...(view.guesses ?? []).map((guess) => pane.ask(guess, "guess")));
}

/**
 * Clears the tab for another file.
 * @param {string} title
 */
function begin(title) {
  current = undefined;
  forgetRegion();
  pane.clear();
  showReading({});
  reading.open = isWide();
  root.dataset.choosing = "no";
  pane.part(".chosen strong").textContent = title;
  pane.part(".keep").hidden = true;
  pane.part(".chosen").hidden = false;
  pane.part(".outcome").focus({ preventScroll: true });
  scrollTo(0, 0);
  return ++choices;
}

/**
 * @param {Source} source
 * @param {Form} base what Reset goes back to
 */
function analyse(source, base = {}) {
  const { Model = "", Text } = pane.form; // A model of the user's own outlasts the file.
  const settings = { ...(Text && !waiting.Model ? { Model, Text } : {}), ...base, ...waiting };
  [current, pane.base, waiting] = [source, base, {}];
  pane.part(".waiting").textContent = "";
  pane.update(settings);
}

/** @param {File} chosen */
async function takeFile(chosen) {
  const choice = begin(chosen.name);
  pane.progress("Opening the file…");
  const content = await contentOf(chosen);
  if (choice !== choices) return;
  if (content instanceof Blob) analyse({ name: chosen.name, content });
  else pane.fail(content);
}

/** @param {string} text */
function takeCells(text) {
  const pasted = { name: "pasted.txt", content: new Blob([text]) };
  begin("Pasted cells");
  pane.part(".keep").hidden = false;
  pane.part(".keep").onclick = () => download(pasted.content, pasted.name);
  analyse(pasted);
}

/**
 * Keeps a second file, and returns the change that names it.
 * @param {string} key of its control
 * @param {File} file
 * @returns {Promise<Form>}
 */
export async function attach(key, file) {
  const content = await contentOf(file);
  if (!(content instanceof Blob)) return tell(content).then(() => ({}));
  const isTaken = file.name === current?.name || Object.values({ ...form(), [key]: "" }).includes(file.name);
  const name = isTaken ? `${key.toLowerCase()}/${file.name}` : file.name;
  others.set(name, content);
  return { [key]: name };
}

/** @param {Delivery} delivery */
export async function deliver({ file, keepsSettings, settings, changes }) {
  if (!file && !settings && Object.keys(changes).length === 0) return;
  const { To, AsOf, ...lasting } = pane.form; // The last day of one file would cut a newer one short.
  const isForNext = file !== undefined || isChoosing() || !current;
  const before = settings?.form ?? (keepsSettings ? lasting : isForNext ? waiting : pane.form);
  // The sliders of one model mean nothing for another, but those of settings wait for the model that they name.
  const isAwaited = settings || (before.Model && before.Text === "");
  const stays = (/** @type {string} */ key) => !changes.Text || isAwaited || !key.startsWith("Set:");
  const next = { ...Object.fromEntries(Object.entries(before).filter(([key]) => stays(key))), ...changes };
  if (!(await pane.mayLeaveModel(isForNext && next.Model === undefined ? pane.form : next))) return;
  if (isForNext) {
    waiting = next;
    const all = [settings?.name ?? (next.Question && "your settings"), next.Population, next.Map, next.History];
    const names = [...all, next.Text && "your model"].flatMap((name) => name || []);
    pane.part(".waiting").textContent =
      `Now give the cases. They will be analysed with ${new Intl.ListFormat("en-GB").format(names)}.`;
    root.dataset.choosing = "yes";
    if (file) await takeFile(file);
    return;
  }
  const isOfUse = settings || Object.keys(changes).every((key) => pane.controls.has(key));
  pane.update(isOfUse ? next : { ...next, Question: changes.Text ? "calibrate" : "report" }); // That takes them all.
  for (const key of Object.keys(changes)) if (isWide()) pane.controls.unfold(key);
}

/** @param {(files: File[]) => void} takeFiles takes files of any kind */
export function startCases(takeFiles) {
  pane.engine.start().catch(() => {}); // The first call meets the same error, and shows it.
  onChosen(chooser, takeFiles);
  const pickText = () => pickFile(".toml", (file) => takeFiles([file]));
  pane.pickFile = (key) =>
    key === "Text" ? pickText() : pickFile("", async (file) => deliver({ changes: await attach(key, file) }));
  pane.part(".load").onclick = pickText;
  pane.part(".topics").onchange = () => {
    reading.open = false; // The answer would be out of sight below it.
    pane.update({ ...pane.form, Question: find(root, "[name=job]:checked", HTMLInputElement).value });
  };
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    if (text && !root.hidden && isChoosing() && event.target !== cells) takeCells(text);
  });
  pane.part("#use-cells").onclick = () => (cells.value.trim() ? takeCells(cells.value) : cells.focus());
  for (const button of root.querySelectorAll("button")) {
    const { example, form } = button.dataset;
    if (!example) continue;
    button.onclick = () => {
      begin(find(button, "strong", HTMLElement).textContent ?? example);
      analyse({ name: example }, JSON.parse(form || "{}"));
    };
  }
  pane.part(".another").onclick = () => {
    root.dataset.choosing = isChoosing() ? "no" : "yes";
    if (isChoosing()) chooser.focus();
  };
}
