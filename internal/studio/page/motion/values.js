// The values of the chosen span's shape: where their handles are, and what moving, adding
// and deleting one does. Across the chart, a place runs from 0 to 1; up it, 1 is the original's speed.
import { clamp } from "../dom.js";
import { setAccel } from "./edits.js";
import { edgesOf, lastFrame, movingTime, outputTime, valueAt } from "./frames.js";
import { ramp } from "./ramp.js";
import { rounded, setShape, setShapes, shapesOf, typedNumber } from "./recipe.js";
import { asPlayed, fitted, flat, isShaped, profileMean } from "./shapes.js";
/** @import { Change, Preview, Recipe, Shape } from "./types.js" */

/**
 * @typedef {object} Kind
 * @property {(recipe: Recipe, preview: Preview, span: number) => {place: number, height: number, label: string, value: number, text: string, tag: string}[]} points
 * @property {(span: number) => Change} start gives the span a first shape of this kind
 * @property {(span: number, index: number, across: number, up: number) => Change} [move]
 * @property {(span: number, place: number, height: number, added: (index: number) => void) => Change} [add]
 * @property {(span: number, index: number, text: string) => Change} [type]
 * @property {(span: number, index: number) => Change} [remove]
 */

/** Returns the shapes, with the smooth curve that joins pins without any as profiles. @param {Recipe} recipe @param {Preview} preview @returns {Shape[]} */
function drawnShapes(recipe, preview) {
  const shapes = shapesOf(recipe, preview);
  if (recipe.loop || shapes.some((shape) => Object.keys(shape).length > 0)) return shapes;
  return preview.curves.map((curve) => ({ profile: fitted(curve, flat.length) })).map((shape) => (isShaped(shape) ? shape : {}));
}

/** @param {Recipe} recipe @param {Preview} preview @param {number} span */
const profileOf = (recipe, preview, span) => drawnShapes(recipe, preview)[span].profile ?? flat;

/** @param {Recipe} recipe @param {Preview} preview @param {number} span @param {number[]} profile */
function setProfile(recipe, preview, span, profile) {
  setShapes(recipe, drawnShapes(recipe, preview));
  setShape(recipe, preview, span, { profile });
}

/** A profile's values are relative, and the span's length gives them their speeds. @param {Recipe} recipe @param {number} pace @param {number[]} values @param {number} index */
const speedOf = (recipe, pace, values, index) => (values[index] * pace) / profileMean(values, recipe.loop);

/**
 * Gives a value a speed. The span keeps its length, so the other values make up for it.
 * @param {Recipe} recipe @param {Preview} preview @param {number} span @param {number[]} values @param {number} index @param {number} wanted
 */
function setSpeed(recipe, preview, span, values, index, wanted) {
  const last = values.length - 1, pace = preview.paces[span], tied = recipe.loop && values[0] === values[last] && index % last === 0;
  const withValue = (/** @type {number} */ value) => values.map((old, i) => (i === index || (tied && i % last === 0) ? value : old));
  // The mean is linear in the value. These two trials are too large to tie the ends by chance.
  const [once, twice] = [1e4, 2e4].map((value) => profileMean(withValue(value), recipe.loop)), weight = (twice - once) / 1e4, rest = once - 1e4 * weight;
  const most = (0.97 * pace) / weight, speed = clamp(wanted, 0, most);
  if (rest < 1e-9 && speed > 0) throw new Error("This value does all the moving. Raise another first.");
  const exact = (speed * rest) / (pace - speed * weight);
  const tries = [2, 3, 4, 6].map((decimals) => withValue(rounded(Math.max(0, exact), decimals)));
  setProfile(recipe, preview, span, tries.find((tried) => Math.abs(speedOf(recipe, pace, tried, index) - speed) < 0.004) ?? tries[3]);
  if (wanted > most) return `In a span of this length, that value reaches ${rounded(most, 2)}× at most. Remove frames to go faster.`;
}

/** Returns the place of a share of a span's moving time. @param {Preview} preview @param {number} span @param {number} share */
export function placeIn(preview, span, share) {
  const [from, to] = edgesOf(preview).slice(span, span + 2).map((edge) => movingTime(preview, edge / preview.fps));
  return (outputTime(preview, from + share * (to - from)) * preview.fps) / (lastFrame(preview) || 1);
}

/** @type {Record<"profile" | "ease" | "accel" | "ramp", Kind>} */
export const kinds = {
  profile: {
    points: (recipe, preview, span) => profileOf(recipe, preview, span).map((_, i, values) => {
      const height = speedOf(recipe, preview.paces[span], values, i), value = rounded(height, 2), steps = asPlayed(values, recipe.loop).length - 1;
      return { place: placeIn(preview, span, steps ? i / steps : 0.5), height, label: `Speed ${i + 1} of ${values.length}`, value, text: `${value}×`, tag: `${value}×` };
    }),
    start: (span) => (recipe, preview) => {
      delete recipe.ramp;
      setShape(recipe, preview, span, {});
    },
    move: (span, index, _, up) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span);
      return setSpeed(recipe, preview, span, values, index, rounded(speedOf(recipe, preview.paces[span], values, index) + up, 2));
    },
    type: (span, index, text) => (recipe, preview) => {
      if (typedNumber(text) < 0) throw new Error("A speed is 0 or more. To play backward, tick Reverse.");
      return setSpeed(recipe, preview, span, profileOf(recipe, preview, span), index, typedNumber(text));
    },
    add: (span, place, height, added) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span), from = placeIn(preview, span, 0), to = placeIn(preview, span, 1);
      const index = clamp(Math.ceil(((place - from) / (to - from)) * (values.length - 1)), 1, Math.max(1, values.length - 1));
      added(index);
      return setSpeed(recipe, preview, span, values.toSpliced(index, 0, 1), index, rounded(height, 2));
    },
    remove: (span, index) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span);
      if (values.length <= 2) throw new Error("A profile keeps at least two values.");
      setProfile(recipe, preview, span, values.toSpliced(index, 1));
    },
  },

  ease: {
    points: () => [],
    start: (span) => (recipe, preview) => setShape(recipe, preview, span, { ease: "sine-in-out" }),
  },

  accel: {
    points(recipe, preview, span) {
      const curve = preview.curves[span], value = shapesOf(recipe, preview)[span].accel ?? 0, share = 0.8;
      return [{ place: placeIn(preview, span, share), height: valueAt(curve, share * curve.length - 0.5), label: "Acceleration", value, text: String(value), tag: String(value) }];
    },
    start: (span) => setAccel(span, 0.2),
    type: (span, _, text) => (recipe, preview) => {
      const accel = typedNumber(text), [least, most] = preview.accelRange;
      if (accel < least || accel > most) throw new Error(`An acceleration is from ${least} to ${most}. Gain strengthens it.`);
      return setAccel(span, accel)(recipe, preview);
    },
    move: (span, _index, _across, up) => (recipe, preview) => setAccel(span, (shapesOf(recipe, preview)[span].accel ?? 0) + up)(recipe, preview),
  },

  ramp,
};

/** A span without a shape counts as a flat profile, ready to drag. @param {Recipe} recipe @param {Preview} preview @param {number} span */
export function kindOf(recipe, preview, span) {
  const shape = shapesOf(recipe, preview)[span];
  return recipe.ramp ? "ramp" : shape.ease ? "ease" : "accel" in shape ? "accel" : "profile";
}
