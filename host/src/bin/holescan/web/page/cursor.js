// What is under the cursor. A plan may have a million channels, so the server is asked for the one.

import { element, setText } from "./dom.js";
import { fixed, frequency, signed, unitOf } from "./format.js";

/** @typedef {import("./feed.js").Finding} Finding */

export class Readout {
  /** @type {?{hz: number, summary: unknown, finding: ?Finding}} */
  #known = null;
  #isAsking = false;
  #onAnswer;

  /** @param {() => void} onAnswer */
  constructor(onAnswer) {
    this.#onAnswer = onAnswer;
  }

  /**
   * @param {import("./feed.js").Feed} feed
   * @param {import("./view.js").View} view
   * @param {boolean} isVouched
   */
  show(feed, view, isVouched) {
    const { cursorHz: hz, spanHz } = view;
    if (hz !== null && !feed.isCutOff) void this.#ask(hz, feed.summary);
    const known = this.#known?.finding;
    const finding = known && hz !== null && known.low_hz <= hz && hz < known.high_hz ? known : null;
    const db = hz === null ? NaN : (feed.levels()?.[view.columnOf(hz)] ?? NaN);
    // Three figures across the screen.
    const stepHz = Math.max(1, 10 ** Math.floor(Math.log10(spanHz / 1000)));
    const unit = unitOf(Math.max(-view.lowHz, view.highHz));
    const shownHz = stepHz * Math.round((hz ?? view.hzAt(0.5)) / stepHz);
    setText("cursor-frequency", frequency(shownHz, Math.max(0, Math.log10(unit[1] / stepHz)), unit));
    const isOld = hz !== null && Number.isNaN(feed.freshLevels()?.[view.columnOf(hz)]);
    const level = `${fixed(db, 1)} ${feed.summary?.level_unit}${isOld ? ", earlier" : ""}`;
    setText("cursor-level", Number.isNaN(db) ? "" : level);
    const span = `centre · span ${frequency(Number(spanHz.toPrecision(3)))}`;
    setText("cursor-verdict", hz === null ? span : finding ? verdictOf(finding, isVouched) : "");
    setText("cursor-name", finding?.name ?? "");
    element("cursor-verdict").classList.toggle("free", finding?.verdict === "free");
  }

  /**
   * @param {number} hz
   * @param {unknown} summary
   */
  async #ask(hz, summary) {
    if (this.#isAsking || (this.#known?.hz === hz && this.#known.summary === summary)) return;
    this.#isAsking = true;
    const answer = fetch(`channel?hz=${hz.toFixed(3)}`, { signal: AbortSignal.timeout(2000) });
    this.#known = { hz, summary, finding: await answer.then((it) => it.json()).catch(() => null) };
    this.#isAsking = false;
    this.#onAnswer();
  }
}

/**
 * @param {Finding} finding
 * @param {boolean} isVouched
 */
function verdictOf({ verdict, rank, why, over_floor_db }, isVouched) {
  if (verdict === "free" && !isVouched) return "not being watched";
  const words = rank ? `free: hole ${rank}` : why ? `${verdict}: ${why}` : verdict;
  return over_floor_db === null ? words : `${words} · ${signed(over_floor_db)}`;
}
