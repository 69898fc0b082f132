// This module asks the user something that must be answered before the page goes on.

import { make } from "#dom";

/**
 * Returns the key of the answer that is chosen. The first answer has the focus, and Escape gives it too, so it must be
 * the one that changes nothing.
 * @template {string} Key
 * @param {string} title
 * @param {string} text
 * @param {[[Key, string], ...[Key, string][]]} answers pairs of a key and its label
 * @returns {Promise<Key>}
 */
export function choose(title, text, answers) {
  const dialog = make("dialog", { ariaLabel: title }, make("h2", {}, title), make("p", {}, text));
  let [[chosen]] = answers;
  const buttons = answers.map(([key, label]) => {
    const onclick = () => {
      chosen = key;
      dialog.close();
    };
    return make("button", { type: "button", value: key, onclick }, label);
  });
  dialog.append(make("div", { className: "answers" }, ...buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(chosen);
    };
  });
}

/** @param {import("#types").Question} failure */
export async function tell({ title, text }) {
  await choose(title ?? "", text, [["close", "Close"]]);
}
