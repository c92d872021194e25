// The exports. Each is fetched before it is saved, so that a refusal can be shown with its reason.

import { element, setText } from "./dom.js";

/** How long the browser is given to save a file before its copy here is freed. */
const SAVING_MS = 60000;

export function offerDownloads() {
  for (const link of element("exports").querySelectorAll("a")) {
    link.addEventListener("click", async (event) => {
      event.preventDefault();
      if (link.hasAttribute("aria-busy")) return;
      link.setAttribute("aria-busy", "true");
      setText("export-note", await download(link).catch(() => "holescan did not answer."));
      link.removeAttribute("aria-busy");
    });
  }
}

/**
 * Saves the file at a link, and gives what there is to say.
 * @param {HTMLAnchorElement} link
 */
async function download({ href, pathname }) {
  const response = await fetch(href);
  if (!response.ok) return response.text();
  const copy = document.createElement("a");
  [copy.href, copy.download] = [URL.createObjectURL(await response.blob()), pathname.slice(1)];
  copy.click();
  setTimeout(() => URL.revokeObjectURL(copy.href), SAVING_MS);
  return response.headers.get("holescan-warning") ?? "";
}
