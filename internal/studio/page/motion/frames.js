// Looks things up in a preview's tables, to draw them and to aim edits.
import { clamp } from "../dom.js";
/** @import { Pin, Preview, Recipe } from "./types.js" */

/** Reads a table between its entries. @param {number[]} table @param {number} index */
export function valueAt(table, index) {
  const at = clamp(index, 0, table.length - 1), whole = Math.floor(at);
  return table[whole] + (table[Math.ceil(at)] - table[whole]) * (at - whole);
}

/** Returns where a table that only rises, or only falls, reaches a value. @param {number[]} table @param {number} value */
export function indexAt(table, value) {
  let low = 0, high = table.length - 1;
  const sign = table[high] < table[Math.min(1, high - 1)] ? -1 : 1; // entry 0 may be a rest frame
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sign * table[middle] < sign * value) low = middle;
    else high = middle;
  }
  return low + clamp((value - table[low]) / (table[high] - table[low]) || 0, 0, 1);
}

/** @param {Preview} preview */
export const lastFrame = (preview) => preview.source.length - 1;

/** Returns a frame's time. The last one may come early. @param {Preview} preview @param {number} frame */
export function timeAt(preview, frame) {
  const before = lastFrame(preview) - 1;
  return frame <= before ? frame / preview.fps : valueAt([before / preview.fps, preview.duration], frame - before);
}

/** Returns the frames at which the spans start, and the last one. @param {Preview} preview */
export const edgesOf = (preview) => [0, ...preview.pins.map((pin) => Math.round(pin.output * preview.fps * 1000) / 1000), lastFrame(preview)];

/** @param {Preview} preview @param {number} frame */
export const spanAt = (preview, frame) => edgesOf(preview).slice(1, -1).filter((edge) => edge <= frame).length;

/** Returns the pins with the clip's two ends. @param {Recipe} recipe @param {Preview} preview @returns {Pin[]} */
export function cornersOf(recipe, preview) {
  const [first, last] = recipe.reverse ? preview.kept.toReversed() : preview.kept;
  return [{ source: first, output: 0 }, ...preview.pins, { source: last, output: preview.duration }];
}

/** Returns the source's frame that is nearest a moment, in seconds. @param {Preview} preview @param {number} seconds */
export const onSourceFrame = (preview, seconds) => Math.round(seconds * preview.sourceFps) / preview.sourceFps;
