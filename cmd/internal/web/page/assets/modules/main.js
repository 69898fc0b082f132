// This module starts the page, and switches between its tabs.

import { startCases } from "#cases";
import { find } from "#dom";
import { acceptDrops, takeFiles } from "#drop";
import { program } from "#engine";
import { startWhatIf } from "#whatif";

const casesTab = find(document, "#cases-tab", HTMLButtonElement);
const whatIfTab = find(document, "#what-if-tab", HTMLButtonElement);

/** @param {HTMLButtonElement} chosen */
function show(chosen) {
  for (const tab of [casesTab, whatIfTab]) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    find(document, `#${tab.getAttribute("aria-controls")}`, HTMLElement).hidden = tab !== chosen;
  }
  if (chosen === whatIfTab) startWhatIf(take);
}

const showTab = (/** @type {string} */ id) => show(id === "cases" ? casesTab : whatIfTab);
const take = (/** @type {File[]} */ files) => takeFiles(files, showTab);

for (const tab of [casesTab, whatIfTab]) {
  tab.onclick = () => show(tab);
  tab.onkeydown = (event) => {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    const other = tab === casesTab ? whatIfTab : casesTab;
    show(other);
    other.focus();
  };
}

startCases(take);
acceptDrops(showTab);
document.body.dataset.started = "yes";
program.catch(() => {
  document.body.dataset.started = "no";
});
