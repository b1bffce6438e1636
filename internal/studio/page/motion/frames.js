// Looks things up in a preview's tables, to draw them and to aim edits.
import { clamp } from "../dom.js";
/** @import { Hold, Pin, Preview, Recipe } from "./types.js" */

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

/** @type {WeakMap<number[], number[]>} */
const unsteppedTables = new WeakMap();

/** Returns a table of frames with its steps of twos or threes joined by lines. @param {Recipe} recipe @param {Preview} preview @param {number[]} table */
export function unstepped({ on = 1 }, preview, table) {
  if (on < 2) return table;
  const first = Math.round(preview.lead * preview.fps);
  const joined = unsteppedTables.get(table) ?? table.map((value, frame) => {
    const from = frame - ((frame - first) % on), to = Math.min(from + on, table.length - 1);
    return frame < first || to === frame ? value : table[from] + ((table[to] - table[from]) * (frame - from)) / (to - from);
  });
  unsteppedTables.set(table, joined);
  return joined;
}

/** Returns where a moment of the source comes in the output, in frames. @param {Recipe} recipe @param {Preview} preview @param {number} moment */
export const frameOf = (recipe, preview, moment) => indexAt(unstepped(recipe, preview, preview.source), moment);

/** Returns an output time less what holds have taken by then. Shapes run in that time. @param {Preview} preview @param {number} time */
export const movingTime = ({ holds }, time) => holds.reduce((left, hold) => left - clamp(time - hold.output, 0, hold.length), time);

/** Returns the output time at which a moving time is reached. @param {Preview} preview @param {number} moving */
export const outputTime = ({ holds }, moving) => holds.reduce((time, hold) => (hold.output < time - 1e-6 ? time + hold.length : time), moving);

/** Returns the time that holds take before a moment of the source. @param {Hold[]} holds @param {number} moment @param {boolean} [reverse] */
export const heldBefore = (holds, moment, reverse) =>
  holds.reduce((held, { source, length }) => held + ((reverse ? source - moment : moment - source) > 1e-6 ? length : 0), 0);

/** Returns the moments of the source's own keys that the cut leaves. @param {Preview} preview */
export function keysOf({ keys, original, sourceFps, kept: [from, to] }) {
  return (keys ?? original.map((_, frame) => frame / sourceFps)).filter((key) => key > from - 1e-6 && key < to + 1e-6);
}

/** Returns the nearest key that passes a test, or else the nearest frame of the source. @param {Preview} preview @param {number} moment @param {(key: number) => boolean} isNear */
export function snapped(preview, moment, isNear) {
  const key = preview.keys && keysOf(preview).reduce((best, other) => (Math.abs(other - moment) < Math.abs(best - moment) ? other : best), Infinity);
  return key !== null && key < Infinity && isNear(key) ? key : clamp(onSourceFrame(preview, moment), preview.kept[0], preview.kept[1]);
}

/** Returns the key that plays after a moment, or before it, or else the moment. @param {Recipe} recipe @param {Preview} preview @param {number} moment @param {number} way 1 or -1 */
export function nextKey(recipe, preview, moment, way) {
  const keys = keysOf(preview);
  return ((recipe.reverse ? -way : way) > 0 ? keys.find((key) => key > moment + 1e-5) : keys.findLast((key) => key < moment - 1e-5)) ?? moment;
}

/** Returns the frame of the source that plays some after a moment. @param {Recipe} recipe @param {Preview} preview @param {number} moment @param {number} frames */
export const framesOn = (recipe, preview, moment, frames) => onSourceFrame(preview, moment + (recipe.reverse ? -frames : frames) / preview.sourceFps);
