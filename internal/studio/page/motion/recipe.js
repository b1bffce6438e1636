// Reads and writes a recipe's shapes, pins and ramp, in the shortest form that says them,
// and keeps the settings that exclude each other apart.
/** @import { Pin, Preview, RampPoint, Recipe, Shape } from "./types.js" */

/** @param {number} x @param {number} decimals */
export const rounded = (x, decimals) => Number(x.toFixed(decimals));

/** @param {number} seconds @param {number} fps @param {boolean} counted whether frames have a meaning */
function timeText(seconds, fps, counted) {
  const frame = Math.round(seconds * fps);
  return counted && Math.abs(seconds * fps - frame) < 0.002 ? `${frame}f` : `${rounded(seconds, 6)}s`;
}

/** @param {Preview} preview @param {number} seconds */
export const sourceText = (preview, seconds) => timeText(seconds, preview.sourceFps, preview.counted);

/** @param {Recipe} recipe @param {Preview} preview @param {number} seconds */
export const outputText = (recipe, preview, seconds) => timeText(seconds, preview.fps, preview.counted || "fps" in recipe);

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
 * Writes pins, which take the place of a ramp and of shares.
 * @param {Recipe} recipe @param {Preview} preview @param {Pin[]} pins @param {Shape[]} [shapes] one more than there are pins
 */
export function setPins(recipe, preview, pins, shapes = shapesOf(recipe, preview)) {
  const keys = recipe.pin?.filter((pin) => pin === "keys") ?? [];
  recipe.pin = [...keys, ...pins.map((pin) => `${sourceText(preview, pin.source)}=${outputText(recipe, preview, pin.output)}`)];
  if (recipe.pin.length > 0) delete recipe.ramp;
  else delete recipe.pin;
  setShapes(recipe, shapes.map(withoutShares));
}

/** Writes a ramp, which takes the place of shapes, pins and a measure. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points */
export function setRamp(recipe, preview, points) {
  const displaced = recipe.pin || recipe.along;
  setShapes(recipe, [{}]);
  for (const key of /** @type {const} */ (["pin", "along", "ramp"])) delete recipe[key];
  if (points.length > 0) recipe.ramp = points.map((point) => `${sourceText(preview, point.source)}=${point.rate}`);
  return displaced ? "A ramp decides where every moment lands, so pins and Along are off. Undo brings them back." : undefined;
}

/** @param {Recipe} recipe @param {Preview} preview @param {number} seconds */
export function setDuration(recipe, preview, seconds) {
  delete recipe.speed;
  recipe.duration = outputText(recipe, preview, seconds);
}
