// The whole report: its pages in a dialog, its zip, and its explorer.
import { addressOf, byId, element, offer } from "./dom.js";
import { offerFiles, parsed } from "./excerpts.js";

/** @typedef {import("./engine.js").Files} ReportFiles */

const EXPLORER = "explore.html";

/** @param {ReportFiles} files */
export function offerReport(files) {
  for (const [path, contents] of files) {
    if (path.endsWith(".zip")) offer(element("zip", HTMLAnchorElement), path, contents);
  }
  const explorer = parsed(files, EXPLORER);
  // In a tab of its own, the explorer has no report beside it and no address to share.
  explorer.querySelector('a[href="index.html"]')?.removeAttribute("href");
  const lastHeading = explorer.getElementById("command")?.previousElementSibling;
  if (lastHeading) lastHeading.textContent = "For a full report on this view:";
  const address = addressOf(`<!DOCTYPE html>${explorer.documentElement.outerHTML}`, "text/html");
  element("explore", HTMLAnchorElement).href = address;
  byId("read").onclick = () => {
    element("reader", HTMLDialogElement).showModal();
    turnPage(files, "index.html", address);
  };
}

/**
 * Shows the page that a link of the report leads to.
 * @param {ReportFiles} files
 * @param {string} target Such as appendix.html#models.
 * @param {string} explorer The explorer's address.
 */
function turnPage(files, target, explorer) {
  const [path, anchor] = target.split("#");
  const page = parsed(files, path);
  for (const moved of page.querySelectorAll(".moved")) moved.remove();
  offerFiles(page, files);
  for (const link of page.querySelectorAll("a:not([download])")) {
    const next = link.getAttribute("href") ?? "";
    if (next === EXPLORER) {
      Object.assign(link, { href: explorer, target: "_blank" });
    } else {
      link.addEventListener("click", (event) => {
        event.preventDefault();
        turnPage(files, next.startsWith("#") ? path + next : next, explorer);
      });
    }
  }
  const start = (anchor && page.getElementById(anchor)) || page.querySelector("header");
  byId("report").replaceChildren(...page.body.children);
  start?.setAttribute("tabindex", "-1");
  start?.focus({ preventScroll: true });
  start?.scrollIntoView();
}
