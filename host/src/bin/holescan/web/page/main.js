// Joins the feed, the pictures, the panels and the controls.

import { control, goTo } from "./controls.js";
import { Readout } from "./cursor.js";
import { element } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { Feed } from "./feed.js";
import { showPanels } from "./panels.js";
import { Spectrum } from "./spectrum.js";
import { standingOf } from "./standing.js";
import { View } from "./view.js";
import { Waterfall } from "./waterfall.js";

/** How often the page asks itself whether it has lost the scan, since a poll may hang. */
const CHECK_MS = 250;

const feed = new Feed();
const spectrum = new Spectrum(element("spectrum"));
const waterfall = new Waterfall(element("waterfall"));
const readout = new Readout(redraw);
/** @type {?View} */
let view = null;
let isDrawPending = false;
let shown = "";

/** Shows whatever has changed in the scan, or in its standing. */
function refresh() {
  const standing = standingOf(feed);
  const showing = JSON.stringify([feed.status?.revision, standing]);
  if (showing === shown) return;
  shown = showing;
  if (!view && feed.status?.axis && feed.summary) {
    view = new View(feed.status.axis, feed.summary.plan_hz);
    control(view, feed, redraw);
  }
  showPanels(feed, standing);
  redraw();
}

function redraw() {
  if (isDrawPending) return;
  isDrawPending = true;
  requestAnimationFrame(() => {
    isDrawPending = false;
    if (!view) return;
    const { isVouched } = standingOf(feed);
    spectrum.draw(feed, view, isVouched);
    waterfall.draw(feed, view);
    readout.show(feed, view, isVouched);
  });
}

element("holes").addEventListener("click", ({ target }) => {
  const at = [...element("holes").children].findIndex((row) => row.contains(/** @type {Node} */ (target)));
  const hole = feed.summary?.holes[at];
  if (!view || !hole) return;
  goTo(view, hole);
  element("scope").scrollIntoView({ block: "nearest" });
  redraw();
});
new ResizeObserver(redraw).observe(element("scope"));
document.addEventListener("visibilitychange", refresh);
setInterval(refresh, CHECK_MS);
offerDownloads();
void feed.follow(refresh);
