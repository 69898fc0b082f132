// This module finds out what each file that the user gives is for, and hands it to its tab.

/** @import { Form } from "#types" */

import * as cases from "#cases";
import { choose, tell } from "#dialog";
import { aside } from "#engine";
import { contentOf } from "#files";
import { breakdown } from "#pane";
import { takeModel } from "#whatif";

/**
 * The second files, by the keys of their controls.
 * @type {[string, string][]}
 */
const secondFiles = [
  ["Population", "The populations of the groups"],
  ["Map", "A map of the regions"],
  ["History", "Earlier seasons, for the forecast"],
];

/**
 * Returns the key of a second file, or one of "cases", "next" for cases with the same settings, and "nothing".
 * @param {File} file
 * @param {Form} form that the file may be named in
 * @param {boolean} isExpected it is the only table, and cases are being asked for
 */
async function roleOf(file, form, isExpected) {
  const named = secondFiles.find(([key]) => form[key]?.split(/[\\/]/).pop() === file.name);
  if (named) return named[0];
  if (/\.geojson$/i.test(file.name)) return "Map";
  if (isExpected) return "cases";
  /** @type {[string, string][]} */
  const next = cases.hasFile() ? [["next", "Newer cases, with the same settings"]] : [];
  return choose(`What is in ${file.name}?`, "", [
    ["nothing", "Leave it"],
    ["cases", cases.hasFile() ? "Other cases, with new settings" : "The cases"],
    ...next,
    ...secondFiles,
  ]);
}

/**
 * Takes files of any kind. Settings come first, since they can name the others.
 * @param {File[]} files
 * @param {(tab: "cases" | "what-if") => void} showTab
 */
export async function takeFiles(files, showTab) {
  /** @type {import("#cases").Delivery} */
  const given = { changes: {} };
  const tables = files.filter((file) => !/\.toml$/i.test(file.name));
  for (const file of files.filter((other) => !tables.includes(other))) {
    const content = await contentOf(file);
    if (!(content instanceof Blob)) return tell(content);
    const view = await aside({ step: "load", name: file.name, form: cases.form() }, content).then(
      (reply) => reply.view,
      (error) => /** @type {import("#types").View} */ ({ failure: breakdown(error) }),
    );
    if (view.failure) return tell(view.failure);
    Object.assign(given.changes, view.model);
    if (view.settings) given.settings = { name: file.name, form: view.settings };
  }
  if (given.changes.Text !== undefined && files.length === 1 && !cases.wantsModel()) {
    showTab("what-if");
    return takeModel(given.changes);
  }
  showTab("cases");
  const form = given.settings?.form ?? cases.form();
  const isNamed = (/** @type {File} */ file) =>
    /\.geojson$/i.test(file.name) || Object.values(form).includes(file.name);
  const isExpected =
    tables.filter((file) => !isNamed(file)).length === 1 && Boolean(cases.isChoosing() || given.settings);
  for (const file of tables) {
    const role = await roleOf(file, form, isExpected);
    if (role === "cases" || role === "next") Object.assign(given, { file, keepsSettings: role === "next" });
    else if (role !== "nothing") Object.assign(given.changes, await cases.attach(role, file));
  }
  await cases.deliver(given);
}

/** @param {(tab: "cases" | "what-if") => void} showTab */
export function acceptDrops(showTab) {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault(); // The browser would leave the page to show the file.
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") takeFiles([...event.dataTransfer.files], showTab);
    });
  }
}
