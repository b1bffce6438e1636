// Reads and writes a recipe's shapes, pins and ramp, in the shortest form that says them,
// and keeps the settings that exclude each other apart.
/** @import { Hold, Pin, Preview, RampPoint, Recipe, Shape } from "./types.js" */

/** @param {number} x @param {number} decimals */
export const rounded = (x, decimals) => Number(x.toFixed(decimals));

/** @param {number} seconds @param {number} fps @param {boolean} counted whether frames have a meaning */
function timeText(seconds, fps, counted) {
  const frame = Math.round(seconds * fps);
  return counted && Math.abs(seconds * fps - frame) < 0.002 ? `${frame}f` : `${Number(rounded(seconds, 8).toPrecision(8))}s`;
}

/** @param {Preview} preview @param {number} seconds */
export const sourceText = (preview, seconds) => timeText(seconds, preview.sourceFps, preview.counted);

/** @param {Recipe} recipe @param {Preview} preview @param {number} seconds */
export const outputText = (recipe, preview, seconds) => timeText(seconds, preview.fps, preview.counted || "fps" in recipe);

/** Reads a typed number, which may end in ×. @param {string} text */
export function typedNumber(text) {
  const number = Number(text.replace(/[×x]$/i, "").trim() || NaN);
  if (!Number.isFinite(number)) throw new Error(`“${text}” is not a number, such as 1.5.`);
  return number;
}

/** Reads a time that is typed into a handle, where a bare number counts frames. @param {string} text @param {number} fps @returns {number} seconds */
export function typedTime(text, fps) {
  const [, number, unit] = /^(\d+\.?\d*|\.\d+)\s*(f|s|ms|)$/.exec(text.trim()) ?? [];
  if (!number) throw new Error(`“${text}” is not a frame or a time, such as 36 or 1.5s.`);
  return Number(number) / (unit === "s" ? 1 : unit === "ms" ? 1000 : fps);
}

/** Returns a shape for each span. @param {Recipe} recipe @param {Preview} preview @returns {Shape[]} */
export function shapesOf(recipe, preview) {
  const { profile, ease, accel, "accel-gain": gain } = recipe;
  return Array.from({ length: preview.pins.length + 1 }, (_, i) =>
    JSON.parse(JSON.stringify(recipe.spans?.[i] ?? { profile, ease, accel: accel?.[i] ?? accel?.[0], "accel-gain": gain })));
}

/** @param {Recipe} recipe @param {Shape[]} shapes one for each span */
export function setShapes(recipe, shapes) {
  for (const key of /** @type {const} */ (["profile", "ease", "accel", "accel-gain", "spans"])) delete recipe[key];
  const [first] = shapes, accels = shapes.flatMap((shape) => shape.accel ?? []);
  if (first.time) recipe.spans = shapes;
  else if (shapes.every((shape) => JSON.stringify(shape) === JSON.stringify(first))) Object.assign(recipe, first, accels.length > 0 && { accel: [accels[0]] });
  else if (accels.length === shapes.length && shapes.every((shape) => shape["accel-gain"] === first["accel-gain"])) Object.assign(recipe, first, { accel: accels });
  else recipe.spans = shapes;
  if (shapes.some((shape) => Object.keys(shape).length > 0)) delete recipe.ramp;
  if (accels.length === 0) delete recipe.model;
}

/**
 * Gives one span, or every span, a new shape. Shares of time and distance stay.
 * @param {Recipe} recipe @param {Preview} preview @param {number | "all"} span @param {Shape} shape
 */
export function setShape(recipe, preview, span, shape) {
  setShapes(recipe, shapesOf(recipe, preview).map((old, i) =>
    (span === "all" || span === i ? { ...withoutShares(shape), ...(old.time && { time: old.time, distance: old.distance }) } : old)));
}

/** @param {Shape} shape */
function withoutShares(shape) {
  const copy = { ...shape };
  delete copy.time;
  delete copy.distance;
  return copy;
}

/**
 * Writes pins, which take the place of shares.
 * @param {Recipe} recipe @param {Preview} preview @param {Pin[]} pins @param {Shape[]} [shapes] one more than there are pins
 */
export function setPins(recipe, preview, pins, shapes = shapesOf(recipe, preview)) {
  const keys = recipe.pin?.filter((pin) => pin === "keys") ?? [];
  recipe.pin = [...keys, ...pins.map((pin) => `${sourceText(preview, pin.source)}=${outputText(recipe, preview, pin.output)}`)];
  if (recipe.pin.length === 0) delete recipe.pin;
  setShapes(recipe, shapes.map(withoutShares));
}

/** Writes a ramp, which takes the place of shapes and a measure. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points */
export function setRamp(recipe, preview, points) {
  const displaced = recipe.along;
  setShapes(recipe, [{}]);
  for (const key of /** @type {const} */ (["along", "ramp"])) delete recipe[key];
  if (points.length > 0) recipe.ramp = points.map((point) => `${sourceText(preview, point.source)}=${point.rate}`);
  return displaced ? "A ramp only paces time, so Along is off. Undo brings it back." : undefined;
}

/** @param {Recipe} recipe @param {Preview} preview @param {Hold[]} holds */
export function setHolds(recipe, preview, holds) {
  recipe.hold = holds.map((hold) => `${sourceText(preview, hold.source)}=${outputText(recipe, preview, hold.length)}`);
  if (holds.length === 0) delete recipe.hold;
}

/** Returns a recipe without what names moments or counts spans, so that it suits another clip. @param {Recipe} recipe */
export function unplaced(recipe) {
  const copy = structuredClone(recipe);
  for (const key of /** @type {const} */ (["trim", "pin", "hold", "ramp"])) delete copy[key];
  if (copy.spans) delete copy.along; // which would even the motion out, with no shapes to give its speed back
  if (copy.spans || (copy.accel?.length ?? 0) > 1) setShapes(copy, [{}]);
  return copy;
}

/** Sets the length of one pass. @param {Recipe} recipe @param {Preview} preview @param {number} seconds */
export function setDuration(recipe, preview, seconds) {
  delete recipe.speed;
  delete recipe["ground-speed"];
  recipe.duration = outputText(recipe, preview, preview.lead + (seconds - preview.lead) * (recipe.repeat || 1));
}
