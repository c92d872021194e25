// The spectrum: its trace, peak and floor, the named holes, each channel's verdict and the frequencies.

import { RAMP, Surface } from "./canvas.js";
import { decibels } from "./feed.js";
import { fixed, roundStep, unitOf } from "./format.js";
import { spread } from "./spread.js";
import { loudest } from "./view.js";

/**
 * @typedef {import("./feed.js").Feed} Feed
 * @typedef {import("./view.js").View} View
 * @typedef {[x: number, y: number][]} Points
 */

/** The heights of the band of ranks above the plot, and of the verdicts and the numbers below it. */
const HEAD = 36;
const STRIP = 6;
const RULER = 26;

/** The side of a rank's flag, and the least distance between the middles of two. */
const FLAG = 18;
const FLAG_PITCH = FLAG + 2;

/** The width of a figure in a label. */
const FIGURE = 7;

/** The peak is over this many lines: two seconds. */
const PEAK_LINES = 40;

export class Spectrum extends Surface {
  get #bottom() {
    return this.height - RULER - STRIP;
  }

  /**
   * @param {Feed} feed
   * @param {View} view
   * @param {boolean} isVouched
   */
  draw(feed, view, isVouched) {
    this.begin();
    const { summary, lines } = feed;
    const levels = feed.levels();
    const peak = summary?.maximum.length ? decibels(summary.maximum) : highest(lines.slice(-PEAK_LINES));
    if (peak) view.fitLevels(peak, summary?.noise_floor_db ?? null);
    this.#frequencies(view);
    if (!summary) return;
    const holes = isVouched ? summary.holes : [];
    if (levels && peak) this.#levels(view, summary.level_unit);
    this.clipped(() => {
      holes.forEach((hole) => this.#lane(view, hole));
      summary.set?.kept_hz.forEach((hz) => this.#kept(this.#x(view, hz)));
      if (levels && peak) {
        const fresh = feed.freshLevels() ?? levels;
        const freshPeak = peak.map((db, at) => (Number.isNaN(fresh[at]) ? NaN : db));
        this.#line(this.#runs(view, freshPeak), this.colour("peak"), 1);
        if (fresh.some((db, at) => !Object.is(db, levels[at]))) this.#trace(this.#runs(view, levels), 0.4);
        this.#trace(this.#runs(view, fresh), 1);
        this.pen.setLineDash([5, 4]);
        this.#line(this.#runs(view, decibels(summary.floor)), this.colour("floor"), 1.25);
        this.pen.setLineDash([]);
      }
      this.#flags(view, holes);
    }, this.#bottom);
    this.clipped(() => this.#verdicts(view, summary, isVouched));
    this.cursor(view, HEAD - 3, this.#bottom + STRIP);
  }

  /** @type {(view: View, hz: number) => number} */
  #x = (view, hz) => view.shareOf(hz) * this.width;

  /** @type {(view: View, db: number) => number} */
  #y = (view, db) => HEAD + ((view.topDb - db) / (view.topDb - view.bottomDb)) * (this.#bottom - HEAD);

  /** @param {View} view */
  #frequencies(view) {
    const [unit, size] = unitOf(Math.max(-view.lowHz, view.highHz));
    /** @param {number} hz */
    const decimalsFor = (hz) => Math.max(0, Math.ceil(Math.log10(size / hz) - 1e-9));
    const pixelHz = view.spanHz / this.width;
    const figures = fixed(view.lowHz / size, decimalsFor(roundStep(50 * pixelHz))).length;
    const stepHz = roundStep(pixelHz * Math.max(this.width < 500 ? 50 : 80, FIGURE * (figures + 2)));
    const decimals = decimalsFor(stepHz);
    const y = this.height - RULER / 2 + 1;
    for (let step = Math.ceil(view.lowHz / stepHz); step * stepHz <= view.highHz; step++) {
      const [x, text] = [this.#x(view, step * stepHz), fixed((step * stepHz) / size, decimals)];
      this.box(this.colour("grid"), x - 0.5, HEAD, 1, this.#bottom - HEAD);
      this.box(this.colour("unusable"), x - 0.5, this.#bottom + STRIP, 1, 5);
      const halfWidth = (FIGURE * text.length) / 2;
      if (x > halfWidth - 4 && x < this.width - halfWidth) this.label(text, x, y, "center", "ink");
    }
    this.label(unit, -8, y, "right");
  }

  /**
   * @param {View} view
   * @param {string} unit
   */
  #levels(view, unit) {
    const stepDb = roundStep(((view.topDb - view.bottomDb) * 24) / Math.max(this.#bottom - HEAD, 24));
    for (let db = stepDb * Math.ceil(view.bottomDb / stepDb); db <= view.topDb; db += stepDb) {
      this.box(this.colour("grid"), 0, this.#y(view, db) - 0.5, this.width, 1);
      this.label(fixed(db, 0), -12, this.#y(view, db), "right");
    }
    // The waterfall has the same scale, so this is its key.
    const key = this.pen.createLinearGradient(0, this.#bottom, 0, HEAD);
    RAMP.forEach((colour, at) => key.addColorStop(at / (RAMP.length - 1), `rgb(${colour.join()})`));
    this.box(key, -6, HEAD, 4, this.#bottom - HEAD);
    this.label(unit, -8, HEAD / 2 - 2, "right");
  }

  /**
   * The points of some levels, in runs that have no gap: one for each column, or for each pixel.
   * @param {View} view
   * @param {Float32Array} levels
   */
  #runs(view, levels) {
    const { low_hz, column_hz } = view.axis;
    const step = Math.max(1, Math.floor(view.spanHz / column_hz / this.width));
    const first = Math.max(0, step * Math.floor(view.columnOf(view.lowHz) / step - 1));
    const end = Math.min(levels.length, view.columnOf(view.highHz) + 2 * step);
    /** @type {Points[]} */
    const runs = [[]];
    for (let column = first; column < end; column += step) {
      const db = levels[loudest(levels, column, Math.min(column + step, end))];
      const run = runs[runs.length - 1];
      const x = this.#x(view, low_hz + (column + step / 2) * column_hz);
      if (!Number.isNaN(db)) run.push([x, this.#y(view, db)]);
      else if (run.length > 0) runs.push([]);
    }
    // A point alone would not be seen.
    const widened = runs.map((run) => (run.length === 1 ? [-0.5, 0.5].map((dx) => [run[0][0] + dx, run[0][1]]) : run));
    return /** @type {Points[]} */ (widened.filter((run) => run.length > 0));
  }

  /**
   * @param {Points[]} runs
   * @param {string} colour
   * @param {number} width
   */
  #line(runs, colour, width) {
    const { pen } = this;
    pen.beginPath();
    for (const run of runs) run.forEach(([x, y], at) => (at === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [colour, width, "bevel"];
    pen.stroke();
  }

  /**
   * @param {Points[]} runs
   * @param {number} opacity
   */
  #trace(runs, opacity) {
    const { pen } = this;
    pen.beginPath();
    for (const run of runs) {
      pen.moveTo(run[0][0], this.#bottom);
      run.forEach(([x, y]) => pen.lineTo(x, y));
      pen.lineTo(run[run.length - 1][0], this.#bottom);
    }
    pen.fillStyle = this.#fade("trace", 0.3 * opacity, 0.03 * opacity);
    pen.fill();
    this.#line(runs, this.colour("trace", opacity), this.width < 500 ? 1 : 1.25);
  }

  /**
   * @param {string} colour
   * @param {number} atTop
   * @param {number} atBottom
   */
  #fade(colour, atTop, atBottom) {
    const gradient = this.pen.createLinearGradient(0, HEAD, 0, this.#bottom);
    gradient.addColorStop(0, this.colour(colour, atTop));
    gradient.addColorStop(1, this.colour(colour, atBottom));
    return gradient;
  }

  /**
   * @param {View} view
   * @param {import("./feed.js").Finding} hole
   */
  #lane(view, hole) {
    const [left, right] = [this.#x(view, hole.low_hz), this.#x(view, hole.high_hz)];
    this.box(this.#fade("free", 0.12, 0.34), left, HEAD - 4, right - left, this.#bottom - HEAD + 4);
    this.box(this.colour("free"), left, HEAD - 5, right - left, 2);
  }

  /** @param {number} x Where a transmitter is kept. */
  #kept(x) {
    this.box(this.colour("ink", 0.25), x - 0.5, HEAD, 1, this.#bottom - HEAD);
    this.pen.fillStyle = this.colour("ink");
    this.pen.fill(new Path2D(`M${x} ${HEAD + 1} l-5 -8 h10 z`));
  }

  /**
   * The ranks of the holes in sight, or of as many of the best as fit, each with a line to its hole.
   * @param {View} view
   * @param {import("./feed.js").Finding[]} holes
   */
  #flags(view, holes) {
    const flags = holes
      .map(({ rank, low_hz, high_hz }) => ({ rank, left: this.#x(view, low_hz), right: this.#x(view, high_hz) }))
      .filter(({ left, right }) => right >= 0 && left <= this.width)
      .slice(0, Math.floor(this.width / FLAG_PITCH))
      .map(({ rank, left, right }) => ({ rank, middle: (Math.max(left, 0) + Math.min(right, this.width)) / 2 }))
      .sort((a, b) => a.middle - b.middle);
    const places = spread(flags.map(({ middle }) => middle), FLAG_PITCH, this.width);
    const top = HEAD - FLAG - 14;
    flags.forEach(({ rank, middle }, at) => {
      const x = places[at];
      this.#line([[[x, top + FLAG], [middle, HEAD - 5]]], this.colour("free"), 1);
      this.pen.beginPath();
      this.pen.roundRect(x - FLAG / 2, top, FLAG, FLAG, 5);
      this.pen.fillStyle = this.colour("free");
      this.pen.fill();
      this.label(`${rank}`, x, top + FLAG / 2 + 0.5, "center", "screen", 700);
    });
  }

  /**
   * @param {View} view
   * @param {import("./feed.js").Summary} summary
   * @param {boolean} isVouched
   */
  #verdicts(view, { runs }, isVouched) {
    this.box(this.colour("grid"), 0, this.#bottom, this.width, STRIP);
    for (const verdict of /** @type {const} */ (["unusable", "busy", "free"])) {
      const colour = this.colour(verdict);
      for (const [lowHz, highHz] of verdict === "free" && !isVouched ? [] : runs[verdict]) {
        const [left, right] = [this.#x(view, lowHz), this.#x(view, highHz)];
        this.box(colour, left, this.#bottom, right - left, STRIP);
      }
    }
  }
}

/**
 * Each column's highest level in some lines.
 * @param {import("./feed.js").Line[]} lines
 */
function highest(lines) {
  const peak = lines.at(-1)?.levels.slice();
  for (const { levels } of lines) {
    for (let at = 0; peak && at < peak.length; at++) if (levels[at] > peak[at]) peak[at] = levels[at];
  }
  return peak;
}
