// The words on the page: the status, the facts of the scan, and the lists beside the pictures.

import { element, fillList, fromTemplate, setText } from "./dom.js";
import { CLOCK, centerHz, duration, fixed, frequency, signed, unitOf } from "./format.js";

/**
 * @typedef {import("./feed.js").Feed} Feed
 * @typedef {import("./feed.js").Summary} Summary
 * @typedef {import("./standing.js").Standing} Standing
 */

/**
 * @param {Feed} feed
 * @param {Standing} standing
 */
export function showPanels({ status, summary, events }, standing) {
  document.body.dataset.tone = standing.tone;
  document.body.classList.toggle("vouched", standing.isVouched);
  setText("status", standing.label);
  setText("alert", standing.alert ?? "");
  element("alert").hidden = !standing.alert;
  const title = `${standing.label} · holescan`;
  if (document.title !== title) document.title = title;
  if (!status || !summary) return;
  element("log-panel").hidden = status.phase === "finished";
  setText("trace-label", summary.mean.length > 0 ? "Mean" : "Level");
  const unit = unitOf(Math.max(...summary.plan_hz.map(Math.abs)));
  showFacts(summary, unit);
  showHoles(summary, unit, standing.isVouched, status.phase === "searching");
  showNotes(summary);
  showLog(events, unit);
}

/**
 * @param {Summary} summary
 * @param {[string, number]} unit
 */
function showFacts({ input, device, plan_hz, channels, noise_floor_db, level_unit, floor_source }, unit) {
  setText("source", input?.split(/[/\\]/).at(-1) ?? (device === "model" ? "simulated band" : device));
  const [low, high] = plan_hz.map((hz) => frequency(hz, 0, unit));
  setText("range", `${low.split(" ")[0]} to ${high}`);
  setText("channels", channels.toLocaleString("en"));
  setText("floor", noise_floor_db === null ? "–" : `${fixed(noise_floor_db, 1)} ${level_unit}, ${floor_source}`);
}

/**
 * @param {Summary} summary
 * @param {[string, number]} unit
 * @param {boolean} isVouched
 * @param {boolean} isSearching
 */
function showHoles({ holes, holes_named, holes_wanted, free, set }, unit, isVouched, isSearching) {
  setText("holes-title", isVouched || holes.length === 0 ? "Holes" : "Last known holes");
  const count = holes_wanted === null ? `${holes_named} named` : `${holes_named} of ${holes_wanted} wanted`;
  setText("holes-count", isVouched ? count : "");
  element("holes-count").classList.toggle("short", holes_named < (holes_wanted ?? 1));
  fillList("holes", holes, fromTemplate("hole"), (row, hole) => {
    const facts = [
      frequency(hole.high_hz - hole.low_hz),
      hole.over_floor_db === null ? "" : `${signed(hole.over_floor_db)} over floor`,
      hole.watched_s === null ? "" : `quiet ${duration(hole.watched_s)}`,
    ];
    setText(row.querySelector(".rank"), `${hole.rank}`);
    setText(row.querySelector(".detail"), isVouched ? facts.filter(Boolean).join(" · ") : "not being watched");
    showChannel(row, hole, unit);
  });
  const [unlisted, unnamed] = [holes_named - holes.length, free - holes_named];
  const others = `${unnamed} other ${unnamed === 1 ? "channel is" : "channels are"}`;
  let note = "";
  if (unlisted > 0) note = `${unlisted} more are in the downloads.`;
  else if (isVouched && unnamed > 0) note = `${others} free${set ? ", but may break the rules" : ""}.`;
  else if (holes.length === 0) note = isSearching ? "None has been found yet." : "No channel is known to be free.";
  setText("holes-note", note);
  showFrequencies("spares", isVouched ? (set?.spares_hz ?? []) : [], unit);
  showFrequencies("kept", set?.kept_hz ?? [], unit);
  element("kept-key").hidden = !set?.kept_hz.length;
}

/**
 * @param {string} id
 * @param {number[]} frequenciesHz
 * @param {[string, number]} unit
 */
function showFrequencies(id, frequenciesHz, unit) {
  element(`${id}-row`).hidden = frequenciesHz.length === 0;
  fillList(id, frequenciesHz, () => document.createElement("li"), (row, hz) => {
    setText(row, frequency(hz, 3, unit).split(" ")[0]);
  });
}

/** @param {Summary} summary */
function showNotes({ warnings, assumptions }) {
  const notes = [...warnings, ...assumptions];
  element("notes-panel").hidden = notes.length === 0;
  fillList("notes", notes, () => document.createElement("li"), (row, note, at) => {
    row.classList.toggle("warning", at < warnings.length);
    setText(row, note);
  });
}

/** @type {?Feed["events"]} */
let logged = null;

/**
 * @param {Feed["events"]} events
 * @param {[string, number]} unit
 */
function showLog(events, unit) {
  if (events === logged) return;
  logged = events;
  fillList("log", [...events].reverse(), fromTemplate("event"), (row, change) => {
    row.className = change.event;
    row.setAttribute("title", `${change.time_s.toFixed(3)} s from the start`);
    setText(row.querySelector("time"), CLOCK.format(change.unix_ms));
    setText(row.querySelector(".change"), change.event);
    showChannel(row, change, unit);
  });
}

/**
 * @param {Element} row
 * @param {import("./feed.js").Channel} channel
 * @param {[string, number]} unit
 */
function showChannel(row, channel, unit) {
  setText(row.querySelector(".frequency"), frequency(centerHz(channel), 3, unit));
  setText(row.querySelector(".name"), channel.name ?? "");
}
