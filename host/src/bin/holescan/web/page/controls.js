// Zoom, pan and the cursor, by mouse, touch and keyboard.

import { GUTTER } from "./canvas.js";
import { element } from "./dom.js";
import { centerHz } from "./format.js";

/** @typedef {import("./view.js").View} View */

/** One press zooms by this factor, and one pixel of a wheel's travel by this. */
const PRESS_ZOOM = 2;
const WHEEL_ZOOM = 1.002;

/** The pixels that a wheel's line stands for, where a browser counts in lines. */
const WHEEL_LINE = 33;

/** A press moves the cursor, or pans, by this share of the screen. */
const CURSOR_STEP = 0.005;
const PAN_STEP = 0.1;

/** A hole is shown in the middle of so many times its width. */
const HOLE_WIDTHS = 12;

/**
 * @param {View} view
 * @param {import("./feed.js").Channel} channel
 */
export function goTo(view, channel) {
  view.show(centerHz(channel), HOLE_WIDTHS * (channel.high_hz - channel.low_hz));
  view.point(centerHz(channel));
}

/**
 * @param {View} view
 * @param {import("./feed.js").Feed} feed
 * @param {() => void} onChange
 */
export function control(view, feed, onChange) {
  const scope = element("scope");
  /** @type {Record<string, () => void>} */
  const buttons = {
    "zoom-in": () => view.zoom(PRESS_ZOOM),
    "zoom-out": () => view.zoom(1 / PRESS_ZOOM),
    "zoom-home": () => view.home(),
  };
  for (const [id, act] of Object.entries(buttons)) {
    element(id).addEventListener("click", () => {
      act();
      onChange();
    });
  }
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !press(view, feed, event)) return;
    event.preventDefault();
    onChange();
  });
  followPointers(scope, view, onChange);
}

/**
 * Acts on a key. False if it is none of ours.
 * @param {View} view
 * @param {import("./feed.js").Feed} feed
 * @param {KeyboardEvent} event
 */
function press(view, feed, { key, shiftKey }) {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
  const hole = feed.summary?.holes[Number(key) - 1];
  if (direction && shiftKey) view.show(view.hzAt(0.5 + direction * PAN_STEP), view.spanHz);
  else if (direction) view.point((view.cursorHz ?? view.hzAt(0.5)) + direction * CURSOR_STEP * view.spanHz);
  else if (key === "+" || key === "=") view.zoom(PRESS_ZOOM);
  else if (key === "-") view.zoom(1 / PRESS_ZOOM);
  else if (key === "0") view.home();
  else if (key === "Escape") view.cursorHz = null;
  else if (hole) goTo(view, hole);
  else return false;
  return true;
}

/**
 * A mouse points, drags and turns its wheel. One finger points, or drags once zoomed in; two pinch.
 * @param {HTMLElement} scope
 * @param {View} view
 * @param {() => void} onChange
 */
function followPointers(scope, view, onChange) {
  /** @type {Map<number, number>} Where each pointer that is down was last, as a share of the width. */
  const held = new Map();
  /** @param {MouseEvent} event */
  const shareOf = ({ clientX }) => {
    const { left, width } = scope.getBoundingClientRect();
    return (clientX - left - GUTTER) / (width - GUTTER);
  };
  /** @param {MouseEvent} event */
  const point = (event) => view.point(view.hzAt(Math.min(Math.max(shareOf(event), 0), 1)));
  /** @type {<K extends keyof HTMLElementEventMap>(type: K, act: (event: HTMLElementEventMap[K]) => void) => void} */
  const on = (type, act) => {
    scope.addEventListener(type, act, { passive: false });
    scope.addEventListener(type, onChange, { passive: true });
  };

  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    scope.setPointerCapture(event.pointerId);
    held.set(event.pointerId, shareOf(event));
    if (held.size === 1) point(event);
  });
  on("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), shareOf(event)];
    if (before === undefined) return point(event);
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, now);
    if (other !== undefined) {
      // Fingers that meet or cross would zoom without limit.
      const [was, is] = [before, now].map((share) => Math.max(Math.abs(share - other), 0.05));
      view.show(view.hzAt(other), (view.spanHz * was) / is, other);
    } else if (event.pointerType === "touch" && view.showsPlan()) point(event);
    else view.show(view.hzAt(before), view.spanHz, now);
  });
  on("lostpointercapture", (event) => held.delete(event.pointerId));
  on("pointerleave", (event) => {
    if (event.pointerType === "mouse") view.cursorHz = null;
  });
  on("dblclick", () => view.home());
  on("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE;
    view.zoom(WHEEL_ZOOM ** (-event.deltaY * pixels), view.hzAt(shareOf(event)));
    view.show(view.hzAt(0.5 + (event.deltaX * pixels) / scope.clientWidth), view.spanHz);
  });
}
