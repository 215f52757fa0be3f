// The engine's pages, as parts of this one. The engine has escaped their text.
import { inTermsOfControls } from "./advice.js";
import { byId, offer } from "./dom.js";

/** @typedef {import("./engine.js").Files} Files */

/**
 * @param {Files} files
 * @param {string} path
 * @returns {Document}
 */
export function parsed(files, path) {
  return new DOMParser().parseFromString(new TextDecoder().decode(files.get(path)), "text/html");
}

/**
 * Makes each link to a figure or a table save that file.
 * @param {ParentNode} page
 * @param {Files} files
 */
export function offerFiles(page, files) {
  for (const link of page.querySelectorAll("a")) {
    const path = link.getAttribute("href") ?? "";
    const contents = files.get(path);
    if (contents && !path.endsWith(".html")) offer(link, path.slice(path.indexOf("/") + 1), contents);
  }
}

/**
 * Shows the sections of a one-page report in the element `id`.
 * @param {string} id
 * @param {Files} files
 */
export function showExcerpt(id, files) {
  const page = parsed(files, "index.html");
  // The whole report has the same ids.
  for (const named of page.querySelectorAll("[id]")) named.removeAttribute("id");
  for (const sentence of page.querySelectorAll("section > p, section li")) {
    for (const node of sentence.childNodes) {
      if (node instanceof Text) node.data = inTermsOfControls(node.data);
    }
  }
  offerFiles(page, files);
  byId(id).replaceChildren(...page.querySelectorAll("section"));
}
