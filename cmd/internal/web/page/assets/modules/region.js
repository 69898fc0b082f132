// This module keeps track of the series whose page is open in a report of several.

/** The name of that series. It outlasts a result without it, such as the failure of a setting that is half typed. */
let wanted = "";

/**
 * Returns the page that is open within an element.
 * @param {ParentNode} within
 */
export function openRegion(within) {
  const region = within.querySelector(".region:is(:target, .open)");
  return region instanceof HTMLElement ? region : undefined;
}

/**
 * Opens the same series in a new result. A class does that, since following a link would take the focus from the
 * control that was changed.
 * @param {HTMLElement} result
 */
export function reopenRegion(result) {
  const region = [...result.querySelectorAll("article")].find((article) => article.dataset.name === wanted);
  region?.classList.add("open");
  if (region || location.hash) history.replaceState(null, "", region ? `#${region.id}` : "#");
}

export function forgetRegion() {
  wanted = "";
}

addEventListener("hashchange", () => {
  document.querySelector(".region.open")?.classList.remove("open");
  wanted = openRegion(document)?.dataset.name ?? "";
});
