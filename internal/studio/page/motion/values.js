// The values of the chosen span's shape: where their handles are, and what moving, adding
// and deleting one does. Across the chart, a place runs from 0 to 1; up it, in the shape's units.
import { clamp } from "../dom.js";
import { setAccel } from "./edits.js";
import { edgesOf, lastFrame, onSourceFrame, valueAt } from "./frames.js";
import { rounded, setRamp, setShape, shapesOf, sourceText } from "./recipe.js";
import { flat } from "./shapes.js";
/** @import { Change, Preview, Recipe } from "./types.js" */

/**
 * @typedef {object} Kind
 * @property {(recipe: Recipe, preview: Preview, span: number) => {place: number, height: number, label: string, value: number, text: string}[]} points
 * @property {(span: number) => Change} start gives the span a first shape of this kind
 * @property {(span: number, index: number, across: number, up: number) => Change} [move]
 * @property {(span: number, place: number, height: number, added: (index: number) => void) => Change} [add]
 * @property {(span: number, index: number) => Change} [remove]
 */

const slowestRate = 0.05;

/** @param {Recipe} recipe @param {Preview} preview @param {number} span */
const profileOf = (recipe, preview, span) => shapesOf(recipe, preview)[span].profile ?? flat;

/** Returns the place of a share of a span. @param {Preview} preview @param {number} span @param {number} share */
function placeIn(preview, span, share) {
  return valueAt(edgesOf(preview), span + share) / (lastFrame(preview) || 1);
}

/** Returns the place of a source moment on a ramp's chart. @param {Recipe} recipe @param {Preview} preview @param {number} moment */
export function rampPlace(recipe, { kept: [from, to] }, moment) {
  return Math.abs(moment - (recipe.reverse ? to : from)) / (to - from || 1);
}

/** Returns the width of a frame on a ramp's chart. @param {Preview} preview */
export const sourceFramePlace = ({ kept: [from, to], sourceFps }) => 1 / ((to - from) * sourceFps || 1);

/** @param {Recipe} recipe @param {Preview} preview @param {number} place */
function rampMoment(recipe, preview, place) {
  return clamp(onSourceFrame(preview, valueAt(preview.kept, recipe.reverse ? 1 - place : place)), preview.kept[0], preview.kept[1]);
}

/** @type {Record<"profile" | "ease" | "accel" | "ramp", Kind>} */
export const kinds = {
  profile: {
    points: (recipe, preview, span) => profileOf(recipe, preview, span).map((value, i, { length }) =>
      ({ place: placeIn(preview, span, length > 1 ? i / (length - 1) : 0.5), height: value, label: `Speed ${i + 1} of ${length}`, value, text: String(value) })),
    start: (span) => (recipe, preview) => {
      delete recipe.ramp;
      setShape(recipe, preview, span, {});
    },
    move: (span, index, _, up) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span);
      setShape(recipe, preview, span, { profile: values.with(index, Math.max(0, rounded(values[index] + up, 2))) });
    },
    add: (span, place, height, added) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span), from = placeIn(preview, span, 0), to = placeIn(preview, span, 1);
      const index = clamp(Math.ceil(((place - from) / (to - from)) * (values.length - 1)), 1, Math.max(1, values.length - 1));
      setShape(recipe, preview, span, { profile: values.toSpliced(index, 0, Math.max(0, rounded(height, 2))) });
      added(index);
    },
    remove: (span, index) => (recipe, preview) => {
      const values = profileOf(recipe, preview, span);
      if (values.length <= 2) throw new Error("A profile keeps at least two values.");
      setShape(recipe, preview, span, { profile: values.toSpliced(index, 1) });
    },
  },

  ease: {
    points: () => [],
    start: (span) => (recipe, preview) => setShape(recipe, preview, span, { ease: "sine-in-out" }),
  },

  accel: {
    points(recipe, preview, span) {
      const curve = preview.curves[span] ?? preview.curves[0], value = shapesOf(recipe, preview)[span].accel ?? 0, share = 0.8;
      return [{ place: placeIn(preview, span, share), height: valueAt(curve, share * curve.length - 0.5), label: "Acceleration", value, text: String(value) }];
    },
    start: (span) => setAccel(span, 0.2),
    move: (span, _index, _across, up) => (recipe, preview) => setAccel(span, (shapesOf(recipe, preview)[span].accel ?? 0) + up)(recipe, preview),
  },

  ramp: {
    points: (recipe, preview) => preview.ramp.map(({ source, rate }, i, { length }) => ({
      place: rampPlace(recipe, preview, source), height: rate, label: `Rate ${i + 1} of ${length}`, value: rate, text: `${rate}× at ${sourceText(preview, source)}`,
    })),
    start: () => (recipe, preview) => setRamp(recipe, preview, [0.2, 0.4, 0.6, 0.8].map((place) => rampMoment(recipe, preview, place))
      .filter((source, i, all) => source !== all[i - 1]).map((source) => ({ source, rate: 1 }))),
    move: (_, index, across, up) => (recipe, preview) => {
      const places = preview.ramp.map((point) => rampPlace(recipe, preview, point.source)), { source, rate } = preview.ramp[index];
      const frame = sourceFramePlace(preview);
      const place = clamp(places[index] + across, (places[index - 1] ?? -frame) + frame, (places[index + 1] ?? 1 + frame) - frame);
      const point = { source: across ? rampMoment(recipe, preview, place) : source, rate: up ? Math.max(slowestRate, rounded(rate + up, 2)) : rate };
      setRamp(recipe, preview, preview.ramp.with(index, point));
    },
    add: (_, place, height, added) => (recipe, preview) => {
      setRamp(recipe, preview, [...preview.ramp, { source: rampMoment(recipe, preview, place), rate: Math.max(slowestRate, rounded(height, 2)) }]);
      added(preview.ramp.filter((point) => rampPlace(recipe, preview, point.source) < place).length);
    },
    remove: (_, index) => (recipe, preview) => setRamp(recipe, preview, preview.ramp.toSpliced(index, 1)),
  },
};

/** A span without a shape counts as a flat profile, ready to drag. @param {Recipe} recipe @param {Preview} preview @param {number} span */
export function kindOf(recipe, preview, span) {
  const shape = shapesOf(recipe, preview)[span];
  return recipe.ramp ? "ramp" : shape.ease ? "ease" : "accel" in shape ? "accel" : "profile";
}
