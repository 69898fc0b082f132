// This module reads the user's files.

/** @import { Question } from "#types" */

import { find } from "#dom";

/** The largest file, in megabytes. The browser and Go each hold a copy, and reading this much takes minutes. */
const mostMegabytes = 200;

/**
 * Returns a copy of a file, which stays the same if the file is changed, or else why there is none.
 * @param {File} file
 * @returns {Promise<Blob | Question>}
 */
export async function contentOf(file) {
  const megabytes = Math.ceil(file.size / 1e6);
  if (megabytes > mostMegabytes) {
    const text =
      `${file.name} has ${megabytes} MB, and this page reads at most ${mostMegabytes} MB. The command line reads ` +
      "far larger files: there, run “outbreak report” with the file's name. Or remove the columns and rows that " +
      "you do not need.";
    return { title: "This file is too large for a browser", text };
  }
  try {
    return new Blob([await file.arrayBuffer()]);
  } catch {
    const text = `${file.name} could not be opened. Choose a file and not a folder, and close it in other programs.`;
    return { title: "The file cannot be read", text };
  }
}

/**
 * Calls a function with the files that are chosen in an input.
 * @param {HTMLInputElement} input
 * @param {(files: [File, ...File[]]) => void} take
 */
export function onChosen(input, take) {
  input.onchange = () => {
    const [first, ...more] = input.files ?? [];
    input.value = ""; // The same file can then be chosen again after it was edited.
    if (first) take([first, ...more]);
  };
}

/**
 * Opens the browser's choice of a file.
 * @param {string} accept the ends of the names that it offers, or "" for all
 * @param {(file: File) => void} take
 */
export function pickFile(accept, take) {
  const input = find(document, "#other-file", HTMLInputElement);
  input.accept = accept;
  onChosen(input, ([file]) => take(file));
  input.click();
}
