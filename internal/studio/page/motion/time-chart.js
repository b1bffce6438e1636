// Draws the time bar, on which frames are evenly spaced, over the spacing chart, on which
// each is placed by the distance covered. Lines join the two at the pins.
import { clamp, theme } from "../dom.js";
import { edgesOf, frameOf, indexAt, keysOf, lastFrame, valueAt } from "./frames.js";
import { block, fill, label, roundStep, shade, stroke, ticks, trace } from "./pen.js";
import { shapesOf } from "./recipe.js";
/** @import { Pen } from "./pen.js" */
/** @import { Store } from "./store.js" */
/** @import { Shape } from "./types.js" */

const margin = { left: 72, right: 22 };

/** The tops and bottoms of the two bars. The style sheet places the playheads to match. */
export const rows = { time: [22, 46], spacing: [80, 116] };

/** Keys that lie closer than this many pixels, on the whole, wait for a zoom. */
const keyRoom = 7;

/** How near a key draws the pointer to it, in pixels. */
export const snapReach = 8;

export class TimeChart {
  width = 1;
  /** The part on show, as shares of the whole. */
  #view = [0, 1];
  #store;

  /** @param {Store} store */
  constructor(store) { this.#store = store; }

  get #frames() { return this.#view.map((share) => share * (lastFrame(this.#store.preview) || 1)); }
  /** @returns {[number, number]} the left and right of the bars */
  get edges() { return [margin.left, this.width - margin.right]; }
  get #inner() { return this.width - margin.left - margin.right; }

  /** What the spacing chart places frames by: distance or, where nothing moves, the source's time. */
  get #distances() {
    const { covered, source } = this.#store.preview, [from, to] = this.#frames;
    return valueAt(covered, to) > valueAt(covered, from) ? covered : source;
  }

  /** @param {number} frame */
  timeX(frame) {
    const [from, to] = this.#frames;
    return margin.left + ((frame - from) / (to - from)) * this.#inner;
  }

  /** @param {number} x */
  timeFrame(x) { return this.#frames[0] + ((x - margin.left) / this.#inner) * (this.#frames[1] - this.#frames[0]); }

  /** Returns the scale from a frame to its x, and back, as it is now. */
  spacing() {
    const table = this.#distances, [from, to] = this.#frames.map((frame) => valueAt(table, frame)), unit = (to - from || 1) / this.#inner;
    return {
      x: (/** @type {number} */ frame) => margin.left + (valueAt(table, frame) - from) / unit,
      frame: (/** @type {number} */ x) => indexAt(table, from + (x - margin.left) * unit),
    };
  }

  /** @param {number} frame */
  shows(frame) { return frame > this.#frames[0] - 0.01 && frame < this.#frames[1] + 0.01; }

  /** Returns the frames at which the source's keys come, if those in view have room. */
  keyFrames() {
    const { recipe, preview } = this.#store, most = this.#inner / keyRoom, [first, last] = this.#frames.map((frame) => valueAt(preview.source, frame));
    const low = Math.min(first, last) - 1e-6, high = Math.max(first, last) + 1e-6;
    if (!preview.keys && (high - low) * preview.sourceFps > most) return [];
    const keys = keysOf(preview).filter((key) => key > low && key < high);
    return keys.length > most ? [] : keys.map((key) => frameOf(recipe, preview, key));
  }

  /** Zooms about a frame, and slides by a share of the view. @param {number} factor @param {number} frame @param {number} [slide] */
  zoom(factor, frame, slide = 0) {
    const count = lastFrame(this.#store.preview) || 1, [from, to] = this.#view, about = clamp(frame / count, 0, 1);
    const size = clamp((to - from) / factor, Math.min(1, 12 / count), 1);
    const start = clamp(about - clamp((about - from) / (to - from), 0, 1) * size + slide * size, 0, 1 - size);
    this.#view = [start, start + size];
  }

  /** @param {Pen} pen @param {number} width */
  paint(pen, width) {
    this.width = width;
    const { recipe, preview, span } = this.#store, [from, to] = this.#frames, spacingX = this.spacing().x;
    const [timeTop, timeBottom] = rows.time, [top, bottom] = rows.spacing, right = width - margin.right;
    label(pen, "Time", 10, (timeTop + timeBottom) / 2, theme.muted, "left");
    label(pen, "Spacing", 10, (top + bottom) / 2, theme.muted, "left");
    const pinned = edgesOf(preview).slice(1, -1).map((edge) => this.timeX(edge)); // each shows its own frame
    for (const frame of ticks(from, to, roundStep(Math.max(1, ((to - from) * 56) / this.#inner)))) {
      if (pinned.every((x) => Math.abs(x - this.timeX(frame)) > 34)) label(pen, String(frame), this.timeX(frame), 11, theme.muted);
    }
    block(pen, [margin.left, timeTop, right, timeBottom], theme.control, 0.7);
    block(pen, [margin.left, top, right, bottom], theme.control, 0.7);

    const edges = edgesOf(preview).map((edge) => clamp(edge, from, to)), shapes = shapesOf(recipe, preview);
    const side = (/** @type {number} */ frame) => [[this.timeX(frame), timeTop], [this.timeX(frame), timeBottom], [spacingX(frame), top], [spacingX(frame), bottom]];
    if (edges.length > 2) {
      trace(pen, [...side(edges[span]), ...side(edges[span + 1]).reverse()]);
      fill(pen, theme.warm, 0.13);
    }

    const frames = ticks(from, to, 1), stride = roundStep(Math.max(1, (frames.length * 8) / this.#inner));
    pen.beginPath();
    for (const frame of ticks(from, to, stride)) {
      const x = this.timeX(frame);
      block(pen, [x - 0.5, timeBottom - 6, x + 0.5, timeBottom], theme.ghost);
      pen.moveTo(x, timeBottom);
      pen.lineTo(spacingX(frame), top);
    }
    stroke(pen, theme.ghost, 1, 0.35);
    this.#stripes(pen, frames.map(spacingX));
    for (const { output, length } of preview.holds) {
      const [left, end] = [output, output + length].map((time) => this.timeX(clamp(time * preview.fps, from, to)));
      block(pen, [left, timeTop, end, timeBottom + 16], theme.green, 0.22);
    }
    pen.beginPath();
    const size = preview.keys ? 3.5 : 2.5;
    for (const frame of this.keyFrames()) {
      const x = this.timeX(frame);
      pen.moveTo(x, timeBottom - size);
      for (const [dx, dy] of [[size, 0], [0, size], [-size, 0]]) pen.lineTo(x + dx, timeBottom + dy);
    }
    fill(pen, preview.keys ? theme.text : theme.ghost); // a key on every frame says little

    edgesOf(preview).forEach((edge, i, all) => {
      if (i === 0) return;
      const left = this.timeX(edges[i - 1]), room = this.timeX(edges[i]) - left, count = Math.round(edge - all[i - 1]);
      const length = `${count} ${count === 1 ? "frame" : "frames"}`;
      const text = [length + describe(shapes[i - 1]), length, String(count)].find((choice) => pen.measureText(choice).width < room - 16);
      if (text) label(pen, text, left + room / 2, timeTop + 10, i - 1 === span ? theme.text : theme.muted);
      if (i === edges.length - 1 || !this.shows(edge)) return;
      trace(pen, [...side(edge), [spacingX(edge), bottom + 4]]);
      stroke(pen, theme.warm, 1.5);
    });
  }

  /** Draws a stripe at each x. Where they are too close to part, the shade says how close. @param {Pen} pen @param {number[]} xs */
  #stripes(pen, xs) {
    const [top, bottom] = rows.spacing, crowd = xs.length / this.#inner;
    if (crowd < 1 / 3) {
      pen.beginPath();
      for (const x of xs) pen.rect(x - 0.75, top, 1.5, bottom - top);
      return fill(pen, theme.accent);
    }
    const counts = new Float32Array(Math.ceil(this.width) + 1);
    for (const x of xs) {
      const column = Math.floor(x), share = x - column;
      counts[column] += 1 - share;
      counts[column + 1] += share;
    }
    shade(pen, [0, top, counts.length, bottom], theme.accent, counts.map((count) => 1 - 0.5 ** (count / Math.max(crowd, 0.5))));
  }
}

/** @param {Shape} shape */
function describe({ profile, ease, accel }) {
  const name = profile ? "profile" : (ease ?? (accel && (accel > 0 ? "speeding up" : "slowing")));
  return name ? ` · ${name}` : "";
}
