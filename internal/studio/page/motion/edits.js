// What can be done to pins and spans. Each function returns a change for the store.
import { clamp } from "../dom.js";
import { cornersOf, edgesOf, indexAt, onSourceFrame, spanAt, timeAt } from "./frames.js";
import { flat, isShaped, mirrored, parted } from "./shapes.js";
import { rounded, setDuration, setPins, setRamp, setShape, setShapes, shapesOf, sourceText } from "./recipe.js";
/** @import { Store } from "./store.js" */
/** @import { Change, Pin, Preview, Recipe, Shape } from "./types.js" */

/** Whether a moment lies between two others, and on neither. @param {number} x @param {number} a @param {number} b */
const between = (x, a, b) => x > Math.min(a, b) + 1e-5 && x < Math.max(a, b) - 1e-5;

/** Returns the nearest whole frame that is between two others, if there is one. @param {number} frame @param {number} after @param {number} before */
function frameBetween(frame, after, before) {
  const low = Math.floor(after) + 1, high = Math.ceil(before) - 1;
  return low <= high ? clamp(Math.round(frame), low, high) : undefined;
}

/** Pins the pose of a frame where it is. Each half of its span takes its part of the shape. @param {number} frame @returns {Change} */
export const addPin = (frame) => (recipe, preview) => {
  const span = spanAt(preview, frame), [from, to] = cornersOf(recipe, preview).slice(span);
  const shown = preview.source[frame], output = frame / preview.fps;
  const source = [onSourceFrame(preview, shown), shown].find((moment) => between(moment, from.source, to.source));
  if (source === undefined || !between(output, from.output, to.output)) throw new Error(`Frame ${frame} is pinned already, or shows a pose that is.`);
  const shapes = shapesOf(recipe, preview), hadRamp = recipe.ramp;
  if (hadRamp) setDuration(recipe, preview, preview.duration);
  const halves = parted(shapes[span], preview.curves[span] ?? preview.curves[0], (output - from.output) / (to.output - from.output));
  setPins(recipe, preview, preview.pins.toSpliced(span, 0, { source, output }), shapes.toSpliced(span, 1, ...halves));
  if (hadRamp) return "Pins take the place of the ramp. Undo brings it back.";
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

/** Pins another pose, some frames of the source further on, where it comes now. @param {number} pin @param {number} frames @returns {Change} */
export const slidePin = (pin, frames) => (recipe, preview) => {
  const [first, at, last] = cornersOf(recipe, preview).slice(pin).map((corner) => rounded(corner.source * preview.sourceFps, 3));
  const pose = frameBetween(at + (recipe.reverse ? -frames : frames), Math.min(first, last), Math.max(first, last));
  if (pose === undefined) return;
  const [before, , after] = edgesOf(preview).slice(pin), source = pose / preview.sourceFps;
  const frame = frameBetween(indexAt(preview.source, source), before, after);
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
  const gain = shapesOf(recipe, preview)[span]["accel-gain"];
  setShape(recipe, preview, span, { accel: clamp(rounded(accel, 2), preview.accelRange[0], preview.accelRange[1]), ...(gain && { "accel-gain": gain }) });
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
 * The recipe that reframe last wrote, and its pins before they were put on frames, so that trying lengths loses nothing.
 * @type {{written: string, exact: Pin[]}}
 */
let reframed = { written: "", exact: [] };

/**
 * Changes the cut, the length or the rate, and carries the pins, shapes and ramp along.
 * Those that a new trim leaves out are dropped.
 * @param {Store} store
 * @param {(recipe: Recipe, preview: Preview) => void} change
 * @returns {Change}
 */
export const reframe = (store, change) => async (recipe, old) => {
  const wasReversed = Boolean(recipe.reverse), corners = cornersOf(recipe, old);
  const exact = reframed.written === JSON.stringify([store.clip, recipe]) ? reframed.exact : old.pins;
  let shapes = shapesOf(recipe, old);
  change(recipe, old);
  if (!recipe.ramp && (!recipe.pin || old.pins.length === 0)) return;

  const bare = structuredClone(recipe);
  setRamp(bare, old, []);
  /** @type {Preview} */
  const next = await store.ask("preview", bare);
  const [low, high] = next.kept;
  if (recipe.ramp) {
    const points = old.ramp.filter((point) => point.source > low - 1e-5 && point.source < high + 1e-5);
    setRamp(recipe, next, points);
    return dropped(old.ramp.length - points.length, "ramp value");
  }

  // The old output times of the new ends. Outside the old cut, the mean pace goes on.
  const pace = old.duration / (corners[corners.length - 1].source - corners[0].source);
  const [start, end] = (wasReversed ? [high, low] : [low, high]).map((moment) => {
    const inside = clamp(moment, old.kept[0], old.kept[1]);
    return timeAt(old, indexAt(old.source, inside)) + (moment - inside) * pace;
  });
  const passed = old.pins.filter((pin) => (wasReversed ? pin.source > high - 1e-5 : pin.source < low + 1e-5)).length;
  let pins = exact.filter((pin) => between(pin.source, low, high)).map((pin) => ({ ...pin, output: ((pin.output - start) / (end - start)) * next.duration }));
  shapes = shapes.slice(passed, passed + pins.length + 1);
  if (wasReversed !== Boolean(recipe.reverse)) {
    pins = pins.toReversed().map((pin) => ({ ...pin, output: next.duration - pin.output }));
    shapes = shapes.toReversed().map(mirrored);
  }
  const onFrames = pins.map((pin) => ({ ...pin, output: Math.round(pin.output * next.fps) / next.fps }));
  const apart = onFrames.every((pin, i) => between(pin.output, onFrames[i - 1]?.output ?? 0, next.duration));
  setPins(recipe, next, apart ? onFrames : pins, shapes);
  reframed = { written: JSON.stringify([store.clip, recipe]), exact: pins };
  return dropped(old.pins.length - pins.length, "pin");
};

/** @param {number} count @param {string} noun */
function dropped(count, noun) {
  return count > 0 ? `The trim dropped ${count} ${noun}${count > 1 ? "s" : ""}.` : undefined;
}
