// Draws the speed chart: the shapes, over the speed that results and the original's.
// 1× is the original's mean speed over the part that is kept.
import { clamp, theme } from "../dom.js";
import { edgesOf, frameOf, lastFrame, timeAt, unstepped, valueAt } from "./frames.js";
import { block, fill, label, roundStep, stroke, ticks, trace } from "./pen.js";
import { rampLine, rampPlace } from "./ramp.js";
import { kindOf, kinds, placeIn } from "./values.js";
/** @import { Pen } from "./pen.js" */
/** @import { Store } from "./store.js" */

const margin = { left: 40, right: 18, top: 28, bottom: 22 };

/** Returns the highest value, unless that is a spike which would flatten the rest. @param {number[]} values */
function peak(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return Math.min(sorted[sorted.length - 1], 1.5 * sorted[Math.floor((sorted.length - 1) * 0.97)]);
}

export class SpeedChart {
  width = 1;
  height = 1;
  /** The speed at the top. */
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
    return recipe.ramp ? frameOf(recipe, preview, this.#evenMoment(place)) : clamp(place, 0, 1) * lastFrame(preview);
  }

  /** @param {number} place */
  #evenMoment(place) { return valueAt(this.#store.preview.kept, this.#store.recipe.reverse ? 1 - place : place); }

  /** @param {Pen} pen @param {number} width @param {number} height */
  paint(pen, width, height) {
    Object.assign(this, { width, height });
    const { recipe, preview, span, dragging } = this.#store, edges = edgesOf(preview), kind = kindOf(recipe, preview, span);
    const points = kinds[kind].points(recipe, preview, span);
    const covered = unstepped(recipe, preview, preview.covered);
    const pace = (/** @type {number} */ from, /** @type {number} */ to) =>
      (valueAt(covered, to) - valueAt(covered, from)) / (timeAt(preview, to) - timeAt(preview, from)) || 0;
    const originalPace = (/** @type {number} */ from, /** @type {number} */ to) =>
      speedOver(preview.original, this.#evenMoment(from) * preview.sourceFps, this.#evenMoment(to) * preview.sourceFps) * preview.sourceFps;
    const [first, last] = [edges[span], edges[span + 1]].map((edge) => edge / (lastFrame(preview) || 1));
    if (!dragging) {
      const size = kind !== "ramp" && last > first && last - first < 0.2 ? 2.5 * (last - first) : 1, start = clamp((first + last - size) / 2, 0, 1 - size);
      this.#view = [start, start + size];
    }
    const [left, right] = this.#view;

    const usual = originalPace(0, 1), scale = usual ? 1 / usual : 0;
    const speeds = this.#sample(lastFrame(preview), (from, to) => scale * pace(this.frameAt(from), this.frameAt(to)));
    const originalSpeeds = this.#sample((preview.kept[1] - preview.kept[0]) * preview.sourceFps, (from, to) => scale * originalPace(from, to));
    if (!dragging) {
      // A far faster span runs off the top, rather than flatten this one's handles.
      const own = Math.max(clamp(4 * preview.paces[span], 1.5, 2), 1.05 * peak(preview.curves[span]), ...points.map((point) => 1.15 * point.height));
      this.top = Math.ceil(2 * clamp(1.05 * peak(speeds), own, 2.5 * own)) / 2;
    }

    const result = this.#line(speeds, left, right), original = this.#line(originalSpeeds, left, right);
    if (edges.length > 2) block(pen, [this.x(this.placeOf(edges[span])), this.y(this.top), this.x(this.placeOf(edges[span + 1])), this.y(0)], theme.warm, 0.07);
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
      trace(pen, rampLine(recipe, preview).map(([place, rate]) => [this.x(place), this.y(rate)]));
      stroke(pen, theme.warm, 2.25);
      return points;
    }
    const held = preview.holds.map(({ output, length }) => [output, output + length].map((time) => this.x(this.placeOf(time * preview.fps))));
    preview.curves.forEach((curve, i) => {
      const line = [0, ...curve.map((_, k) => k + 0.5), curve.length].map((k) => [this.x(placeIn(preview, i, k / curve.length)), this.y(valueAt(curve, k - 0.5))]);
      // The shape waits at 0 through a hold.
      for (const [from, to] of held) {
        const at = line.findIndex(([x]) => x > (from + to) / 2), floor = this.y(0);
        if (at > 0) line.splice(at, 0, [from, line[at - 1][1]], [from, floor], [to, floor], [to, line[at][1]]);
      }
      trace(pen, line);
      stroke(pen, theme.warm, i === span ? 2.25 : 1.5);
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
      block(pen, [margin.left, this.y(value), this.width - margin.right, this.y(value) + 1], value && value !== 1 ? theme.grid : theme.line);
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
    label(pen, recipe.ramp ? "1× is the original, by source frame" : "1× is the original, by frame", 10, 14, theme.muted, "left");
  }
}

/** Returns the mean distance a frame. @param {number[]} covered @param {number} from @param {number} to */
function speedOver(covered, from, to) {
  return (valueAt(covered, to) - valueAt(covered, from)) / (to - from) || 0;
}
