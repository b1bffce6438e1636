// Shapes made from other shapes: a part of one, or one played the other way.
import { clamp } from "../dom.js";
import { valueAt } from "./frames.js";
import { rounded } from "./recipe.js";
/** @import { Shape } from "./types.js" */

/** The profile that a span starts from. */
export const flat = [1, 1, 1, 1, 1];

/** Whether a span's speed is anything but even. @param {Shape} shape */
export const isShaped = ({ profile, ease, accel }) => Boolean(accel || (ease && ease !== "linear") || profile?.some((value) => value !== profile[0]));

/**
 * Returns two profiles that, one after the other, come close to one.
 * @param {Shape} shape @param {number[]} curve its speed, as the server sampled it @param {number} share where to part it
 * @returns {Shape[]}
 */
export function parted(shape, curve, share) {
  if (!isShaped(shape)) return [shape, shape];
  return [[0, share], [share, 1]].map(([from, to]) => {
    const profile = fitted(curve, clamp(Math.ceil(2 * (to - from) * ((shape.profile ?? flat).length - 1)) + 1, 4, 12), from, to);
    return profile ? { profile } : {};
  });
}

/** Returns a profile that comes close to a curve, or a part of it, unless that stands still. @param {number[]} curve @param {number} count of values */
export function fitted(curve, count, from = 0, to = 1) {
  const speeds = Array.from({ length: count }, (_, i) => valueAt(curve, (from + ((to - from) * i) / (count - 1)) * curve.length - 0.5));
  const mean = speeds.reduce((sum, speed) => sum + speed) / count;
  // A B-spline passes inside its values, by a sixth of their bend.
  const bend = (/** @type {number} */ i) => speeds[i - 1] - 2 * speeds[i] + speeds[i + 1] || 0;
  return mean > 0 ? speeds.map((speed, i) => Math.max(0, rounded((speed - bend(i) / 6) / mean, 2))) : undefined;
}

/** Returns the values that a profile runs through: in a loop, it ends on its first. @param {number[]} values @param {boolean} [loop] */
export const asPlayed = (values, loop) => (loop && values[0] !== values[values.length - 1] ? [...values, values[0]] : values);

/** Returns the mean of a profile's spline: the trapezoid rule's, less what open ends bend off it. @param {number[]} profile @param {boolean} [loop] */
export function profileMean(profile, loop) {
  const values = asPlayed(profile, loop), n = values.length - 1, sum = values.reduce((total, value) => total + value);
  if (n === 0) return sum;
  return (sum - (values[0] + values[n]) / 2 + (loop ? 0 : (values[n] - values[n - 1] - values[1] + values[0]) / 12)) / n;
}

/** Returns the shape of a span that is played the other way. @param {Shape} shape @returns {Shape} */
export function mirrored(shape) {
  return { ...shape, ...(shape.accel && { accel: -shape.accel }), ...(shape.profile && { profile: shape.profile.toReversed() }) };
}
