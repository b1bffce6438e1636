// The time bar and spacing chart: scrubbing, zooming, and all that is done to pins.
import { byId, onDrag, onKeys, painter, pointIn } from "../dom.js";
import { addPin, deletePin, landPin, movePin, propose, setAccel, slidePin } from "./edits.js";
import { edgesOf, frameOf, framesOn, keysOf, lastFrame, nextKey, snapped, spanAt, unstepped, valueAt } from "./frames.js";
import { Handles, stepKeys } from "./handles.js";
import { holdHandles } from "./holds.js";
import { partHandles } from "./part-handles.js";
import { rounded, shapesOf, typedTime } from "./recipe.js";
import { rows, snapReach, TimeChart } from "./time-chart.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */

/** How far stripes are dragged, in pixels, to change the acceleration by 1. */
const pixelsPerAccel = 300;

/** @param {Store} store @param {Transport} transport @returns {() => void} moves the playheads */
export function timePanel(store, transport) {
  const canvas = byId("time-chart", HTMLCanvasElement), deleteButton = byId("delete-pin", HTMLButtonElement);
  const playheads = [byId("time-playhead", HTMLElement), byId("spacing-playhead", HTMLElement)];
  const chart = new TimeChart(store);

  /** @param {number} frame */
  async function add(frame) {
    await store.edit(addPin(frame));
    pins.focus(spanAt(store.preview, frame) - 1);
    store.select(spanAt(store.preview, frame));
  }

  /** @param {number} pin */
  function choose(pin) {
    pins.chosen = poses.chosen = pin;
    holds.handles.chosen = -1;
    store.select(store.span === pin ? pin : pin + 1);
  }

  /** @param {typeof movePin} nudge */
  const keysFor = (nudge) => (/** @type {number} */ pin) => ({
    ...stepKeys("ArrowLeft", "ArrowRight", (frames) => store.edit(nudge(pin, frames))),
    Delete: () => store.edit(deletePin(pin)), Backspace: () => store.edit(deletePin(pin)),
    Enter: () => transport.step(edgesOf(store.preview)[pin + 1] - transport.frame),
  });

  const pins = new Handles(byId("pins", HTMLElement), {
    choose, keys: keysFor(movePin),
    type: (pin, text) => store.edit((recipe, preview) => landPin(pin, typedTime(text, preview.fps) * preview.fps)(recipe, preview)),
    drag(pin) {
      const step = store.drag(), perPixel = chart.timeFrame(1) - chart.timeFrame(0);
      return { ...step, move: (_, dx) => step.move(movePin(pin, dx * perPixel)) };
    },
  });
  const poses = new Handles(byId("poses", HTMLElement), {
    choose,
    keys: (pin) => ({
      ...keysFor((_, frames) => slidePin(pin, (recipe, preview, moment) => framesOn(recipe, preview, moment, frames)))(pin),
      ...stepKeys("ArrowDown", "ArrowUp", (way) => store.edit(slidePin(pin, (recipe, preview, moment) => nextKey(recipe, preview, moment, way)))),
    }),
    type: (pin, text) => store.edit(slidePin(pin, (_, preview) => typedTime(text, preview.sourceFps))),
    drag(pin) {
      const step = store.drag(), { recipe, preview } = store, scale = chart.spacing(), start = scale.x(edgesOf(preview)[pin + 1]);
      return {
        ...step,
        move(event, dx) {
          const frame = scale.frame(start + dx), isNear = (/** @type {number} */ key) => Math.abs(scale.x(frameOf(recipe, preview, key)) - start - dx) < snapReach;
          step.move(slidePin(pin, () => snapped(preview, valueAt(unstepped(recipe, preview, preview.source), frame), (key) => !event.altKey && isNear(key))));
          transport.step(frame - transport.frame); // shows the pose that is being pinned
        },
      };
    },
  });

  const holds = holdHandles(store, transport, chart, () => {
    pins.chosen = poses.chosen = -1;
    repaint();
  });
  const placeParts = partHandles(store, transport, chart, () => repaint());

  function movePlayheads() {
    [chart.timeX(transport.frame), chart.spacing().x(transport.frame)].forEach((x, i) => {
      playheads[i].hidden = !chart.shows(transport.frame);
      playheads[i].style.transform = `translateX(${x}px)`;
    });
  }

  const repaint = painter(canvas, (pen, width) => {
    chart.paint(pen, width);
    const { preview } = store, spacing = chart.spacing();
    const marks = edgesOf(preview).slice(1, -1).map((frame, i) => {
      const pose = rounded(preview.pins[i].source * preview.sourceFps, 1);
      return { frame, pose, min: 0, hidden: !chart.shows(frame), text: `source frame ${pose} at frame ${rounded(frame, 1)}` };
    });
    pins.place(marks.map((mark, i) =>
      ({ ...mark, x: chart.timeX(mark.frame), y: (rows.time[0] + rows.time[1]) / 2, label: `Time of pin ${i + 1}`, value: mark.frame, tag: String(rounded(mark.frame, 1)), max: lastFrame(preview) })));
    poses.place(marks.map((mark, i) =>
      ({ ...mark, x: spacing.x(mark.frame), y: rows.spacing[1] + 8, label: `Pose of pin ${i + 1}`, value: mark.pose, tag: String(mark.pose), max: preview.original.length - 1 })));
    holds.place();
    placeParts(pen);
    deleteButton.disabled = pins.chosen < 0 && holds.handles.chosen < 0;
    movePlayheads();
  });

  const onSpacing = (/** @type {MouseEvent} */ event) => pointIn(event, canvas).y > (rows.time[1] + rows.spacing[0]) / 2;
  /** @param {MouseEvent} event @param {boolean} [spaced] */
  const frameAt = (event, spaced = onSpacing(event)) => (spaced ? chart.spacing().frame(pointIn(event, canvas).x) : chart.timeFrame(pointIn(event, canvas).x));
  const isTake = () => store.clips[store.clip].take;
  const scrub = (/** @type {number} */ frame) => transport.step(frame - transport.frame);
  onDrag(canvas, (press) => {
    if (press.button !== 0) return;
    store.select(spanAt(store.preview, frameAt(press)));
    if (!onSpacing(press) || isTake()) {
      scrub(frameAt(press));
      return { move: (event) => scrub(frameAt(event, onSpacing(press))) };
    }
    // Stripes follow the pointer: bunched to the left, the span starts slowly and speeds up.
    const step = store.drag(), { span } = store, accel = shapesOf(store.recipe, store.preview)[span].accel ?? 0;
    return { ...step, move: (_, dx) => step.move(setAccel(span, accel - dx / pixelsPerAccel)) };
  });
  canvas.onpointermove = (event) => (canvas.style.cursor = onSpacing(event) && !isTake() ? "ew-resize" : "col-resize");
  canvas.ondblclick = (event) => {
    const toX = onSpacing(event) ? chart.spacing().x : (/** @type {number} */ frame) => chart.timeX(frame);
    const away = (/** @type {number} */ frame) => Math.abs(toX(frame) - pointIn(event, canvas).x);
    const [key] = event.altKey ? [] : chart.keyFrames().filter((frame) => away(frame) < snapReach).sort((a, b) => away(a) - away(b));
    add(Math.round(key ?? frameAt(event)));
  };

  /** Goes to the next frame that a key comes on, or the one before. @param {number} way */
  function toKey(way) {
    const { recipe, preview } = store, steps = keysOf(preview).map((key) => way * (Math.round(frameOf(recipe, preview, key)) - transport.frame));
    transport.step(way * steps.reduce((least, step) => (step > 0 && (step < least || !least) ? step : least), 0));
  }
  onKeys(document, { ArrowUp: () => toKey(1), ArrowDown: () => toKey(-1) });

  /** @param {number} factor @param {number} frame @param {number} [slide] */
  function zoom(factor, frame, slide) {
    chart.zoom(factor, frame, slide);
    repaint();
  }
  byId("time-stage", HTMLElement).addEventListener("wheel", (event) => {
    event.preventDefault();
    const [slide, scroll] = event.shiftKey ? [event.deltaX + event.deltaY, 0] : [event.deltaX, event.deltaY];
    zoom(Math.exp(-scroll / 400), frameAt(event), slide / chart.width);
  }, { passive: false });
  onKeys(canvas, { "+": () => zoom(1.5, transport.frame), "=": () => zoom(1.5, transport.frame), "-": () => zoom(1 / 1.5, transport.frame) });

  onKeys(document, { p: () => add(transport.frame) });
  byId("add-pin", HTMLButtonElement).onclick = () => add(transport.frame);
  deleteButton.onclick = () => (holds.handles.chosen < 0 ? store.edit(deletePin(pins.chosen)) : holds.remove(holds.handles.chosen));
  byId("propose", HTMLButtonElement).onclick = () => store.edit(propose(store));
  store.watch(repaint);
  return movePlayheads;
}
