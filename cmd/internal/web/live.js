// @ts-check
"use strict";

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Map<string, string>} */
const shown = new Map();

/**
 * Draws a part of the page again if it has changed. The server has escaped all text in it.
 * @param {string} id
 * @returns {Promise<void>}
 */
async function refresh(id) {
  const response = await fetch("/" + id + location.search);
  const html = await response.text();
  if (response.ok && shown.get(id) !== html) {
    shown.set(id, html);
    element(id).innerHTML = html;
  }
}

/**
 * @param {string} id
 * @returns {string | null | undefined}
 */
function versionOf(id) {
  return element(id).firstElementChild?.getAttribute("data-version");
}

/** @returns {Promise<void>} */
async function keepUp() {
  try {
    await refresh("list");
    if (versionOf("list") !== versionOf("plan") || !element("offline").hidden) {
      await refresh("plan");
    }
    element("offline").hidden = true;
  } catch {
    element("offline").hidden = false;
  }
  setTimeout(keepUp, 300);
}

keepUp();
