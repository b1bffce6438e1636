// Draws the speed chart: the shapes, over the speed that results and the original's.
import { clamp, theme } from "../dom.js";
import { edgesOf, indexAt, lastFrame, timeAt, valueAt } from "./frames.js";
import { block, fill, label, roundStep, stroke, ticks, trace } from "./pen.js";
import { kindOf, kinds, rampPlace } from "./values.js";
/** @import { Pen } from "./pen.js" */
/** @import { Store } from "./store.js" */

const margin = { left: 40, right: 18, top: 28, bottom: 22 };

/** @param {number[]} values */
const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

/** Returns the highest value, unless that is a spike which would flatten the rest. @param {number[]} values */
function peak(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return Math.min(sorted[sorted.length - 1], 1.5 * sorted[Math.floor((sorted.length - 1) * 0.97)]);
}

export class SpeedChart {
  width = 1;
  height = 1;
  /** The value at the top, in the units of the chosen span's shape. */
  top = 2;
  /** The places at the left and right: all, or the surroundings of a span too short to work in. */
  #view = [0, 1];
  #store;

  /** @param {Store} store */
  constructor(store) { this.#store = store; }

  /** @param {number} place */
  x(place) { return margin.left + ((place - this.#view[0]) / (this.#view[1] - this.#view[0])) * (this.width - margin.left - margin.right); }
  /** @param {number} place */
  shows(place) { return place >= this.#view[0] && place <= this.#view[1]; }
  /** @param {number} value */
  y(value) { return this.height - margin.bottom - (value / this.top) * (this.height - margin.top - margin.bottom); }
  /** @param {number} x */
  placeAt(x) { return (x - this.x(0)) / (this.x(1) - this.x(0)); }
  /** @param {number} y */
  valueAt(y) { return (y - this.y(0)) / (this.y(1) - this.y(0)); }

  /** A ramp is set on the source, so its chart runs in the source's time. @param {number} frame */
  placeOf(frame) {
    const { recipe, preview } = this.#store;
    return recipe.ramp ? rampPlace(recipe, preview, valueAt(preview.source, frame)) : frame / (lastFrame(preview) || 1);
  }

  /** @param {number} place */
  frameAt(place) {
    const { recipe, preview } = this.#store;
    return recipe.ramp ? indexAt(preview.source, this.#evenMoment(place)) : clamp(place, 0, 1) * lastFrame(preview);
  }

  /** @param {number} place */
  #evenMoment(place) { return valueAt(this.#store.preview.kept, this.#store.recipe.reverse ? 1 - place : place); }

  /** @param {Pen} pen @param {number} width @param {number} height */
  paint(pen, width, height) {
    Object.assign(this, { width, height });
    const { recipe, preview, span, dragging } = this.#store, edges = edgesOf(preview), kind = kindOf(recipe, preview, span);
    const points = kinds[kind].points(recipe, preview, span);
    const curveOf = (/** @type {number} */ i) => preview.curves[i] ?? preview.curves[0] ?? [1];
    const pace = (/** @type {number} */ from, /** @type {number} */ to) =>
      (valueAt(preview.covered, to) - valueAt(preview.covered, from)) / (timeAt(preview, to) - timeAt(preview, from)) || 0;
    const originalPace = (/** @type {number} */ from, /** @type {number} */ to) =>
      speedOver(preview.original, this.#evenMoment(from) * preview.sourceFps, this.#evenMoment(to) * preview.sourceFps) * preview.sourceFps;
    const [first, last] = [edges[span], edges[span + 1]].map((edge) => edge / (lastFrame(preview) || 1));
    if (!dragging) {
      const size = last > first && last - first < 0.2 ? 2.5 * (last - first) : 1, start = clamp((first + last - size) / 2, 0, 1 - size);
      this.#view = [start, start + size];
    }
    const [left, right] = this.#view;

    // Speeds are scaled so that, in the chosen span, the result has the mean of its shape.
    const usual = kind === "ramp" ? originalPace(0, 1) : pace(edges[span], edges[span + 1]) || pace(0, lastFrame(preview));
    const scale = usual ? mean(curveOf(span)) / usual : 0;
    const speeds = this.#sample(lastFrame(preview), (from, to) => scale * pace(this.frameAt(from), this.frameAt(to)));
    const originalSpeeds = this.#sample((preview.kept[1] - preview.kept[0]) * preview.sourceFps, (from, to) => scale * originalPace(from, to));
    if (!dragging) {
      // A far faster span runs off the top, rather than flatten this one's handles.
      const own = Math.max(2, 1.05 * peak(curveOf(span)), ...points.map((point) => 1.15 * point.height));
      this.top = Math.ceil(2 * clamp(1.05 * peak(speeds), own, 2.5 * own)) / 2;
    }

    const result = this.#line(speeds, left, right), original = this.#line(originalSpeeds, left, right);
    if (edges.length > 2) block(pen, [this.x(first), this.y(this.top), this.x(last), this.y(0)], theme.warm, 0.07);
    this.#axes(pen);
    pen.beginPath();
    pen.rect(this.x(left), margin.top - 2, this.x(right) - this.x(left), height);
    pen.clip();
    trace(pen, [[this.x(left), this.y(0)], ...result, [this.x(right), this.y(0)]]);
    fill(pen, theme.accent, 0.16);
    trace(pen, original);
    stroke(pen, theme.ghost, 1);
    trace(pen, result);
    stroke(pen, theme.accent, 1.25);

    const polygon = points.map((point) => [this.x(point.place), this.y(point.height)]);
    if (kind === "ramp") {
      trace(pen, [[this.x(0), polygon[0][1]], ...polygon, [this.x(1), polygon[polygon.length - 1][1]]]);
      stroke(pen, theme.warm, 2.25);
      return points;
    }
    edges.slice(1).forEach((to, i) => {
      const curve = curveOf(i), size = i === span ? 1 : (scale * pace(edges[i], to)) / mean(curve);
      trace(pen, this.#line(curve.map((value) => value * size), this.placeOf(edges[i]), this.placeOf(to)));
      if (i === span || preview.curves.length > 0) stroke(pen, theme.warm, i === span ? 2.25 : 1.5);
    });
    pen.setLineDash([3, 4]);
    trace(pen, polygon);
    stroke(pen, theme.warm, 1, 0.7);
    return points;
  }

  /** Takes a mean for each frame, or for each two pixels. @param {number} frames @param {(from: number, to: number) => number} meanOver */
  #sample(frames, meanOver) {
    const count = clamp(Math.round(frames * (this.#view[1] - this.#view[0])), 1, Math.ceil(this.width / 2));
    return Array.from({ length: count }, (_, i) => meanOver(valueAt(this.#view, i / count), valueAt(this.#view, (i + 1) / count)));
  }

  /** Spreads such means between two places, and holds the ends. @param {number[]} values @param {number} from @param {number} to */
  #line(values, from, to) {
    return [0, ...values.map((_, i) => i + 0.5), values.length].map((i) => [this.x(from + ((to - from) * i) / values.length), this.y(valueAt(values, i - 0.5))]);
  }

  /** @param {Pen} pen */
  #axes(pen) {
    const { recipe, preview } = this.#store;
    for (const value of ticks(0, this.top, roundStep(this.top / 5))) {
      block(pen, [margin.left, this.y(value), this.width - margin.right, this.y(value) + 1], value ? theme.grid : theme.line);
      label(pen, value ? `${Number(value.toPrecision(6))}×` : "0", margin.left - 9, this.y(value), theme.muted, "right");
    }
    const [from, to] = recipe.ramp ? preview.kept.map((moment) => moment * preview.sourceFps) : this.#view.map((place) => place * lastFrame(preview));
    for (const frame of ticks(from, to, roundStep(Math.max(1, (to - from) / 9)))) {
      const x = this.x(recipe.ramp ? rampPlace(recipe, preview, frame / preview.sourceFps) : this.placeOf(frame));
      label(pen, String(frame), x, this.y(0) + 13, theme.muted);
    }
    for (const place of edgesOf(preview).slice(1, -1).map((edge) => this.placeOf(edge))) {
      if (this.shows(place)) block(pen, [this.x(place), this.y(this.top), this.x(place) + 1, this.y(0)], theme.warm, 0.3);
    }
    label(pen, recipe.ramp ? "rate, by source frame" : "relative speed, by frame", 10, 14, theme.muted, "left");
  }
}

/** Returns the mean distance a frame. @param {number[]} covered @param {number} from @param {number} to */
function speedOver(covered, from, to) {
  return (valueAt(covered, to) - valueAt(covered, from)) / (to - from) || 0;
}
