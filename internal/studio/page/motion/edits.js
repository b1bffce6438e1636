// What can be done to pins and spans. Each function returns a change for the store.
import { clamp } from "../dom.js";
import { cornersOf, edgesOf, frameOf, heldBefore, movingTime, snapped, spanAt, timeAt, unstepped } from "./frames.js";
import { flat, isShaped, mirrored, parted } from "./shapes.js";
import { rounded, setDuration, setHolds, setPins, setRamp, setShape, setShapes, shapesOf, sourceText, unplaced } from "./recipe.js";
/** @import { Store } from "./store.js" */
/** @import { Change, Pin, Preview, Recipe, Shape } from "./types.js" */

/** Whether a moment lies between two others, and on neither. @param {number} x @param {number} a @param {number} b */
const between = (x, a, b) => x > Math.min(a, b) + 1e-5 && x < Math.max(a, b) - 1e-5;

/** Returns the nearest whole frame that is between two others, if there is one. @param {number} frame @param {number} after @param {number} before */
function frameBetween(frame, after, before) {
  const low = Math.floor(after) + 1, high = Math.ceil(before) - 1;
  return low <= high ? clamp(Math.round(frame), low, high) : undefined;
}

/** Returns the pose to pin or hold on a frame: a key that comes on it, or a frame of the source. @param {Recipe} recipe @param {Preview} preview @param {number} frame */
export const poseOn = (recipe, preview, frame) =>
  snapped(preview, unstepped(recipe, preview, preview.source)[frame], (key) => Math.abs(frameOf(recipe, preview, key) - frame) <= 0.5);

/** Pins the pose of a frame where it is. Each half of its span takes its part of the shape. @param {number} frame @returns {Change} */
export const addPin = (frame) => (recipe, preview) => {
  const span = spanAt(preview, frame), [from, to] = cornersOf(recipe, preview).slice(span);
  // A pin on a held pose says when the hold starts.
  const hold = preview.holds.find(({ output, length }) => frame / preview.fps > output - 1e-6 && frame / preview.fps < output + length + 1e-6);
  const output = hold?.output ?? frame / preview.fps, poses = hold ? [hold.source] : [poseOn(recipe, preview, frame), unstepped(recipe, preview, preview.source)[frame]];
  const source = poses.find((moment) => between(moment, from.source, to.source));
  if (source === undefined || !between(output, from.output, to.output)) throw new Error(`Frame ${frame} is pinned already, or shows a pose that is.`);
  const shapes = shapesOf(recipe, preview), [start, at, end] = [from.output, output, to.output].map((time) => movingTime(preview, time));
  const halves = parted(shapes[span], preview.curves[span], (at - start) / (end - start));
  setPins(recipe, preview, preview.pins.toSpliced(span, 0, { source, output }), shapes.toSpliced(span, 1, ...halves));
  if (isShaped(shapes[span]) && !shapes[span].profile) return "The span's shape is now a profile on each side of the pin, so that the motion stays.";
};

/** The joined span keeps the earlier shape. @param {number} pin @returns {Change} */
export const deletePin = (pin) => (recipe, preview) => {
  const shapes = shapesOf(recipe, preview), [kept, lost] = shapes.slice(pin);
  setPins(recipe, preview, preview.pins.toSpliced(pin, 1), shapes.toSpliced(pin + 1, 1));
  if (isShaped(lost) && JSON.stringify(lost) !== JSON.stringify(kept)) return "The joined span has the earlier one's shape. Undo brings the other back.";
};

/** Lands a pin's pose later or earlier, which moves frames across it. @param {number} pin @param {number} frames @returns {Change} */
export const movePin = (pin, frames) => (recipe, preview) => {
  const [before, at, after] = edgesOf(preview).slice(pin), frame = frameBetween(at + frames, before, after);
  if (frame !== undefined) setPins(recipe, preview, preview.pins.with(pin, { source: preview.pins[pin].source, output: frame / preview.fps }));
};

/** Lands a pin's pose on a frame, or refuses. @param {number} pin @param {number} frame @returns {Change} */
export const landPin = (pin, frame) => (recipe, preview) => {
  const [before, , after] = edgesOf(preview).slice(pin);
  if (!between(frame, before, after)) throw new Error(`This pin must land between frames ${rounded(before, 1)} and ${rounded(after, 1)}.`);
  setPins(recipe, preview, preview.pins.with(pin, { source: preview.pins[pin].source, output: frame / preview.fps }));
};

/**
 * Pins another pose, where it comes now. One beyond a neighbour stops a frame short of it.
 * @param {number} pin @param {(recipe: Recipe, preview: Preview, moment: number) => number} choose gives it, from the pose that is pinned
 * @returns {Change}
 */
export const slidePin = (pin, choose) => (recipe, preview) => {
  const [first, at, last] = cornersOf(recipe, preview).slice(pin).map((corner) => corner.source), wanted = choose(recipe, preview, at);
  const [low, high] = [Math.min(first, last), Math.max(first, last)].map((moment) => rounded(moment * preview.sourceFps, 3));
  const source = between(wanted, first, last) ? wanted : (frameBetween(wanted * preview.sourceFps, low, high) ?? NaN) / preview.sourceFps;
  if (!(Math.abs(source - at) > 1e-7)) return;
  const [before, , after] = edgesOf(preview).slice(pin), frame = frameBetween(frameOf(recipe, preview, source), before, after);
  if (frame !== undefined) setPins(recipe, preview, preview.pins.with(pin, { source, output: frame / preview.fps }));
};

/** Adds frames to a span, or removes them. Later pins and the end move. @param {number} span @param {number} frames @returns {Change} */
export const addFrames = (span, frames) => (recipe, preview) => {
  const [from, to] = edgesOf(preview).slice(span), shift = Math.max(frames, Math.min(0, Math.ceil(1 - (to - from)))) / preview.fps;
  setPins(recipe, preview, preview.pins.map((pin, i) => (i < span ? pin : { ...pin, output: pin.output + shift })));
  setDuration(recipe, preview, preview.duration + shift);
};

/** Sets a span's acceleration, and keeps its gain. @param {number} span @param {number} accel @returns {Change} */
export const setAccel = (span, accel) => (recipe, preview) => {
  const gain = shapesOf(recipe, preview)[span]["accel-gain"], hadRamp = recipe.ramp;
  setShape(recipe, preview, span, { accel: clamp(rounded(accel, 2), preview.accelRange[0], preview.accelRange[1]), ...(gain && { "accel-gain": gain }) });
  if (hadRamp) return "This takes the place of the ramp. Undo brings it back.";
};

/** Pins the key frames that the analysis finds, with the profiles that give their spans back. @param {Store} store @returns {Change} */
export const propose = (store) => async (recipe, preview) => {
  /** @type {{spans: {start: number, end: number, profile?: number[]}[]}} */
  const { spans } = await store.ask("propose");
  const kept = spans.filter((span) => span.end > preview.kept[0] + 1e-5 && span.start < preview.kept[1] - 1e-5);
  if (kept.length < 2) throw new Error("The analysis finds no key frame here. Try watching another node.");
  const replaced = recipe.ramp || recipe.pin || shapesOf(recipe, preview).some(isShaped);
  // Without any shape, a smooth curve would join the pins, and the spans would not be even.
  const even = kept.some(({ profile }) => profile) ? {} : { profile: flat };
  /** @type {Shape[]} */
  const shapes = kept.map(({ profile }) => (profile ? { profile } : even));
  delete recipe.ramp;
  recipe.pin = kept.slice(1).map((span) => sourceText(preview, span.start));
  recipe.along = store.measure;
  setShapes(recipe, recipe.reverse ? shapes.toReversed().map(mirrored) : shapes);
  if (replaced) return "The proposal takes the place of your pins and shapes. Undo brings them back.";
};

/**
 * The recipe that reframe last wrote, and its pins in moving time before they were put on frames, so that trying lengths loses nothing.
 * @type {{written: string, exact: Pin[]}}
 */
let reframed = { written: "", exact: [] };

/**
 * Changes the cut, the length or the rate, and carries the pins, shapes, holds and ramp along.
 * Those that a new trim leaves out are dropped.
 * @param {Store} store
 * @param {(recipe: Recipe, preview: Preview) => void} change
 * @returns {Change}
 */
export const reframe = (store, change) => async (recipe, old) => {
  const wasReversed = Boolean(recipe.reverse), corners = cornersOf(recipe, old), { on } = recipe;
  const exact = reframed.written === JSON.stringify([store.clip, recipe]) ? reframed.exact
    : old.pins.map((pin) => ({ ...pin, output: pin.output - heldBefore(old.holds, pin.source, wasReversed) }));
  let shapes = shapesOf(recipe, old);
  change(recipe, old);
  const pinned = recipe.pin && old.pins.length > 0;
  if (!recipe.ramp && !recipe.hold && !pinned) return;

  const bare = unplaced(recipe);
  bare.trim = recipe.trim;
  /** @type {Preview} */
  let next = await store.ask("preview", bare);
  const [low, high] = next.kept, isKept = (/** @type {{source: number}} */ { source }) => source > low - 1e-6 && source < high + 1e-6;
  const ramp = old.ramp.filter(isKept), holds = old.holds.filter(isKept);
  if (recipe.ramp) setRamp(recipe, next, ramp);
  setHolds(recipe, next, holds);
  const lost = [counted(old.ramp.length - ramp.length, "ramp value"), counted(old.holds.length - holds.length, "hold")];
  if (!pinned) return dropped(lost);
  if (recipe.ramp || recipe.hold) next = await store.ask("preview", { ...bare, ramp: recipe.ramp, hold: recipe.hold });

  // The old moving times of the new ends. Outside the old cut, the mean pace goes on.
  const pace = movingTime(old, old.duration) / (corners[corners.length - 1].source - corners[0].source), length = movingTime(next, next.duration);
  const [start, end] = (wasReversed ? [high, low] : [low, high]).map((moment) => {
    const inside = clamp(moment, old.kept[0], old.kept[1]);
    return movingTime(old, timeAt(old, frameOf({ on }, old, inside))) + (moment - inside) * pace;
  });
  const passed = old.pins.filter((pin) => (wasReversed ? pin.source > high - 1e-5 : pin.source < low + 1e-5)).length;
  let moving = exact.filter((pin) => between(pin.source, low, high))
    .map((pin) => ({ ...pin, output: next.lead + ((pin.output - start) / (end - start)) * (length - next.lead) }));
  shapes = shapes.slice(passed, passed + moving.length + 1);
  if (wasReversed !== Boolean(recipe.reverse)) {
    moving = moving.toReversed().map((pin) => ({ ...pin, output: next.lead + length - pin.output }));
    shapes = shapes.toReversed().map(mirrored);
  }
  const held = moving.map((pin) => heldBefore(holds, pin.source, recipe.reverse));
  const onFrames = moving.map((pin, i) => Math.round((pin.output + held[i]) * next.fps) / next.fps - held[i]);
  const apart = onFrames.every((time, i) => time > (onFrames[i - 1] ?? next.lead) + 1e-5 && time < length - 1e-5);
  setPins(recipe, next, moving.map((pin, i) => ({ ...pin, output: (apart ? onFrames[i] : pin.output) + held[i] })), shapes);
  reframed = { written: JSON.stringify([store.clip, recipe]), exact: moving };
  return dropped([counted(old.pins.length - moving.length, "pin"), ...lost]);
};

/** @param {number} count @param {string} noun */
const counted = (count, noun) => (count > 0 ? `${count} ${noun}${count > 1 ? "s" : ""}` : "");

/** @param {string[]} counts */
function dropped(counts) {
  return counts.some(Boolean) ? `The cut dropped ${counts.filter(Boolean).join(" and ")}.` : undefined;
}
