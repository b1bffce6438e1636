// A ramp's values on the speed chart, which then runs in the source's time. Its rates are
// written relative, and shown as they play: scaled by the speed, or to meet pins and a duration.
import { clamp } from "../dom.js";
import { cornersOf, lastFrame, onSourceFrame, valueAt } from "./frames.js";
import { rounded, setDuration, setPins, setRamp, sourceText, typedNumber, typedTime } from "./recipe.js";
/** @import { Preview, RampPoint, Recipe } from "./types.js" */
/** @import { Kind } from "./values.js" */

const slowestRate = 0.05;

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

/** Returns the places and written rates of a ramp through one span, its ends included. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points @param {number} span */
function through(recipe, preview, points, span) {
  const line = points.map(({ source, rate }) => [rampPlace(recipe, preview, source), rate]);
  const [from, to] = cornersOf(recipe, preview).slice(span, span + 2).map(({ source }) => {
    const place = rampPlace(recipe, preview, source), next = line.findIndex(([at]) => at > place);
    if (next <= 0) return [place, line[next < 0 ? line.length - 1 : 0][1]];
    const [a, b] = line.slice(next - 1);
    return [place, a[1] + ((b[1] - a[1]) * (place - a[0])) / (b[0] - a[0])];
  });
  return [from, ...line.filter(([place]) => place > from[0] && place < to[0]), to];
}

/** Returns what a span's written rates are multiplied by, if it keeps its length. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points @param {number} span */
function scaleOf(recipe, preview, points, span) {
  const line = through(recipe, preview, points, span);
  const time = line.slice(1).reduce((sum, [place, rate], i) => {
    const [before, was] = line[i];
    return sum + (place - before) * (Math.abs(rate - was) < 1e-9 ? 1 / rate : Math.log(rate / was) / (rate - was));
  }, 0);
  return (preview.paces[span] * time) / (line[line.length - 1][0] - line[0][0]) || 1;
}

/** @param {Recipe} recipe @param {Preview} preview @param {number} moment */
const spanOf = (recipe, preview, moment) => preview.pins.filter((pin) => rampPlace(recipe, preview, pin.source) <= rampPlace(recipe, preview, moment)).length;

/** @param {Recipe} recipe @param {Preview} preview @param {RampPoint} point */
const playedRate = (recipe, preview, { source, rate }) => rate * scaleOf(recipe, preview, preview.ramp, spanOf(recipe, preview, source));

/** Returns the ramp as it plays, as places and rates. @param {Recipe} recipe @param {Preview} preview */
export const rampLine = (recipe, preview) => preview.paces.flatMap((_, span) => {
  const scale = scaleOf(recipe, preview, preview.ramp, span);
  return through(recipe, preview, preview.ramp, span).map(([place, rate]) => [place, rate * scale]);
});

/** Writes a ramp. Pins and the end stay where they are, if there are pins. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points */
function write(recipe, preview, points) {
  if (preview.pins.length > 0) {
    setPins(recipe, preview, preview.pins);
    if (!recipe.duration) setDuration(recipe, preview, lastFrame(preview) / preview.fps);
  }
  return setRamp(recipe, preview, points);
}

/** Writes a ramp in which one point plays at a rate. @param {Recipe} recipe @param {Preview} preview @param {RampPoint[]} points @param {number} index @param {number} wanted */
function setRate(recipe, preview, points, index, wanted) {
  const { source } = points[index], span = spanOf(recipe, preview, source), keepsLength = preview.pins.length > 0 || recipe.duration || recipe["ground-speed"];
  const played = (/** @type {number} */ rate) => rate * scaleOf(recipe, preview, keepsLength ? points.with(index, { source, rate }) : preview.ramp, span);
  let [low, high] = [0.001, 1000];
  while (high / low > 1 + 1e-7) {
    const middle = Math.sqrt(low * high);
    if (played(middle) < wanted) low = middle;
    else high = middle;
  }
  const rate = [2, 3, 4].map((decimals) => rounded(low, decimals)).find((tried) => tried > 0 && Math.abs(played(tried) - wanted) < Math.min(0.004, wanted / 100));
  if (rate === undefined) throw new Error(`That value cannot play at ${wanted}× here.${keepsLength ? " Its span keeps its length, so add a value beside it or change the length." : ""}`);
  write(recipe, preview, points.with(index, { source, rate }));
}

/** Returns the places between which a point may lie. @param {Recipe} recipe @param {Preview} preview @param {number} index */
function roomOf(recipe, preview, index) {
  const places = preview.ramp.map((point) => rampPlace(recipe, preview, point.source)), frame = sourceFramePlace(preview);
  return [(places[index - 1] ?? -frame) + frame, (places[index + 1] ?? 1 + frame) - frame];
}

/** @type {Kind} */
export const ramp = {
  points: (recipe, preview) => preview.ramp.map((point, i, { length }) => {
    const height = playedRate(recipe, preview, point), value = rounded(height, height < 0.045 ? 3 : 2), text = `${value}× at ${sourceText(preview, point.source)}`;
    return { place: rampPlace(recipe, preview, point.source), height, label: `Rate ${i + 1} of ${length}`, value, text, tag: `${value}× at ${rounded(point.source * preview.sourceFps, 1)}` };
  }),
  start: () => (recipe, preview) => {
    if (preview.pins.length > 0) setPins(recipe, preview, preview.pins); // in the place of any shares
    return setRamp(recipe, preview, [0.2, 0.4, 0.6, 0.8].map((place) => rampMoment(recipe, preview, place))
      .filter((source, i, all) => source !== all[i - 1]).map((source) => ({ source, rate: 1 })));
  },
  move: (_, index, across, up) => (recipe, preview) => {
    const point = preview.ramp[index], [least, most] = roomOf(recipe, preview, index);
    const source = across ? rampMoment(recipe, preview, clamp(rampPlace(recipe, preview, point.source) + across, least, most)) : point.source;
    const points = preview.ramp.with(index, { ...point, source });
    return up ? setRate(recipe, preview, points, index, Math.max(slowestRate, rounded(playedRate(recipe, preview, point) + up, 2))) : write(recipe, preview, points);
  },
  type: (_, index, text) => (recipe, preview) => {
    const [rate, at] = text.split(/\s*at\s*/), source = at ? typedTime(at, preview.sourceFps) : preview.ramp[index].source;
    const [first, last] = roomOf(recipe, preview, index).map((place) => rampMoment(recipe, preview, place)).sort((a, b) => a - b);
    if (!(typedNumber(rate) > 0)) throw new Error("A rate is above 0. To stand still, add a hold.");
    if (at && (source < first - 1e-6 || source > last + 1e-6)) throw new Error(`This value must lie from ${sourceText(preview, first)} to ${sourceText(preview, last)}.`);
    setRate(recipe, preview, preview.ramp.with(index, { source, rate: 1 }), index, typedNumber(rate));
  },
  add: (_, place, height, added) => (recipe, preview) => {
    const index = preview.ramp.filter((point) => rampPlace(recipe, preview, point.source) < place).length;
    setRate(recipe, preview, preview.ramp.toSpliced(index, 0, { source: rampMoment(recipe, preview, place), rate: 1 }), index, Math.max(slowestRate, rounded(height, 2)));
    added(index);
  },
  remove: (_, index) => (recipe, preview) => write(recipe, preview, preview.ramp.toSpliced(index, 1)),
};
