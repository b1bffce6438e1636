// Holds: adding one, and its two handles on the time bar, for its pose and for its length.
import { byId, clamp, onKeys } from "../dom.js";
import { poseOn } from "./edits.js";
import { frameOf, framesOn, heldBefore, lastFrame, movingTime, nextKey, outputTime, snapped, unstepped, valueAt } from "./frames.js";
import { Handles, stepKeys } from "./handles.js";
import { rounded, setDuration, setHolds, setPins, typedTime } from "./recipe.js";
import { rows, snapReach } from "./time-chart.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */
/** @import { TimeChart } from "./time-chart.js" */
/** @import { Change, Hold, Preview, Recipe } from "./types.js" */

/** Writes holds, and moves the pins and the end by as much, so that the motion around them stays. @param {Recipe} recipe @param {Preview} preview @param {Hold[]} holds */
function rehold(recipe, preview, holds) {
  const more = (/** @type {number} */ moment) => heldBefore(holds, moment, recipe.reverse) - heldBefore(preview.holds, moment, recipe.reverse);
  if (recipe.pin) setPins(recipe, preview, preview.pins.map((pin) => ({ ...pin, output: pin.output + more(pin.source) })));
  if (recipe.duration) setDuration(recipe, preview, preview.duration + more(recipe.reverse ? -Infinity : Infinity));
  setHolds(recipe, preview, holds);
}

/** @param {number} hold @param {(frames: number, preview: Preview) => number} resize gives its frames, from those that it has @returns {Change} */
const resizeHold = (hold, resize) => (recipe, preview) => {
  const old = preview.holds[hold];
  rehold(recipe, preview, preview.holds.with(hold, { ...old, length: resize(old.length * preview.fps, preview) / preview.fps }));
};

/** Holds another pose, short of the holds on either side. @param {number} hold @param {(recipe: Recipe, preview: Preview, moment: number) => number} choose @returns {Change} */
const slideHold = (hold, choose) => (recipe, preview) => {
  const old = preview.holds[hold], [first, last] = recipe.reverse ? preview.kept.toReversed() : preview.kept;
  const ends = [[-1, first], [1, last]].map(([way, end]) => (preview.holds[hold + way] ? framesOn(recipe, preview, preview.holds[hold + way].source, -way) : end));
  rehold(recipe, preview, preview.holds.with(hold, { ...old, source: clamp(choose(recipe, preview, old.source), Math.min(...ends), Math.max(...ends)) }));
};

/** @param {Store} store @param {Transport} transport @param {TimeChart} chart @param {() => void} choose */
export function holdHandles(store, transport, chart, choose) {
  const remove = (/** @type {number} */ index) => store.edit((recipe, preview) => rehold(recipe, preview, preview.holds.toSpliced(index >> 1, 1)));
  const lengthen = (/** @type {number} */ hold, /** @type {number} */ by) => resizeHold(hold, (frames) => Math.max(1, Math.round(frames + by)));

  // Each hold has an even handle at its start, and an odd one at its end.
  const handles = new Handles(byId("holds", HTMLElement), {
    choose,
    keys: (index) => ({
      ...stepKeys("ArrowLeft", "ArrowRight", (frames) =>
        store.edit(index % 2 ? lengthen(index >> 1, frames) : slideHold(index >> 1, (recipe, preview, moment) => framesOn(recipe, preview, moment, frames)))),
      ...stepKeys("ArrowDown", "ArrowUp", (way) => store.edit(slideHold(index >> 1, (recipe, preview, moment) => nextKey(recipe, preview, moment, way)))),
      Delete: () => remove(index), Backspace: () => remove(index),
    }),
    type: (index, text) => store.edit(index % 2 ? resizeHold(index >> 1, (_, { fps }) => typedTime(text, fps) * fps)
      : slideHold(index >> 1, (_, { sourceFps }) => typedTime(text, sourceFps))),
    drag(index) {
      const step = store.drag(), { recipe, preview } = store, hold = index >> 1, perPixel = chart.timeFrame(1) - chart.timeFrame(0);
      return {
        ...step,
        move(event, dx) {
          if (index % 2) return step.move(lengthen(hold, dx * perPixel));
          const frame = outputTime(preview, movingTime(preview, preview.holds[hold].output) + (dx * perPixel) / preview.fps) * preview.fps;
          const isNear = (/** @type {number} */ key) => !event.altKey && Math.abs(frameOf(recipe, preview, key) - frame) < snapReach * perPixel;
          step.move(slideHold(hold, () => snapped(preview, valueAt(unstepped(recipe, preview, preview.source), frame), isNear)));
          transport.step(preview.holds[hold].output * preview.fps + dx * perPixel + 1 - transport.frame); // shows the pose that is held
        },
      };
    },
  });

  function add() {
    const { frame } = transport;
    let source = NaN;
    store.edit((recipe, preview) => {
      const pose = poseOn(recipe, preview, frame), on = recipe.on || 1;
      if (preview.holds.some((hold) => Math.abs(hold.source - pose) < 1e-5)) throw new Error(`Frame ${frame} is held already. Drag the end of the hold to lengthen it.`);
      rehold(recipe, preview, [...preview.holds, { source: (source = pose), length: (on * Math.ceil(preview.fps / 4 / on)) / preview.fps }]);
    });
    store.run(() => {
      const hold = store.preview.holds.findIndex((other) => Math.abs(other.source - source) < 0.01 / store.preview.sourceFps);
      if (hold >= 0) handles.focus(2 * hold + 1);
      choose();
    });
  }
  byId("add-hold", HTMLButtonElement).onclick = add;
  onKeys(document, { h: add });

  function place() {
    const { preview } = store;
    handles.place(preview.holds.flatMap(({ source, output, length }, i) => {
      const pose = rounded(source * preview.sourceFps, 1), frames = rounded(length * preview.fps, 1), text = `source frame ${pose} held for ${frames} frames`;
      const at = (/** @type {number} */ time) => ({ x: chart.timeX(time * preview.fps), y: rows.time[1] + 12, hidden: !chart.shows(time * preview.fps), min: 0, text });
      return [
        { ...at(output), label: `Pose of hold ${i + 1}`, value: pose, max: preview.original.length - 1, tag: String(pose) },
        { ...at(output + length), label: `Length of hold ${i + 1}`, value: frames, max: lastFrame(preview), tag: `${frames}f` },
      ];
    }));
  }
  return { handles, place, remove };
}
