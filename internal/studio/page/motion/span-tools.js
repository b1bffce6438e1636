// The tools for the chosen span: its frames, the frames across its pins, and its acceleration.
import { byId, onKeys, update } from "../dom.js";
import { textField } from "./controls.js";
import { addFrames, movePin, setAccel } from "./edits.js";
import { edgesOf } from "./frames.js";
import { rounded, setShape, shapesOf } from "./recipe.js";
/** @import { Store } from "./store.js" */

/** @param {Store} store */
export function spanTools(store) {
  const hasBefore = () => store.span > 0, hasAfter = () => store.span < store.preview.pins.length;

  /** @param {string} id @param {() => boolean} enabled @param {(count: number) => unknown} action given 1, or 10 with Shift */
  function tool(id, enabled, action) {
    const button = byId(id, HTMLButtonElement);
    button.onclick = (event) => action(event.shiftKey ? 10 : 1);
    store.watch(() => (button.disabled = !enabled()));
  }
  tool("previous-span", hasBefore, (count) => store.select(store.span - count));
  tool("next-span", hasAfter, (count) => store.select(store.span + count));
  tool("remove-frame", () => true, (count) => store.edit(addFrames(store.span, -count)));
  tool("add-frame", () => true, (count) => store.edit(addFrames(store.span, count)));
  tool("take-before", hasBefore, (count) => store.edit(movePin(store.span - 1, -count)));
  tool("give-before", hasBefore, (count) => store.edit(movePin(store.span - 1, count)));
  tool("give-after", hasAfter, (count) => store.edit(movePin(store.span, -count)));
  tool("take-after", hasAfter, (count) => store.edit(movePin(store.span, count)));
  onKeys(document, { "[": () => store.select(store.span - 1), "]": () => store.select(store.span + 1) });

  const accel = byId("accel", HTMLInputElement), gain = byId("gain", HTMLInputElement);
  /** @type {ReturnType<Store["drag"]> | undefined} */
  let step;
  function release() {
    step?.end();
    step = undefined;
  }
  accel.oninput = () => (step ??= store.drag()).move(setAccel(store.span, accel.valueAsNumber));
  accel.onchange = accel.onpointerup = accel.onblur = release; // a slider that ends where it began reports no change

  const showGain = textField(gain, (text) => store.edit((recipe, preview) => {
    if (text && !(Number(text) > 0)) throw new Error("The gain is a number above 0, such as 1.5.");
    setShape(recipe, preview, store.span, { accel: shapesOf(recipe, preview)[store.span].accel, ...(text && { "accel-gain": Number(text) }) });
  }));

  store.watch(() => {
    const { recipe, preview, span } = store, shape = shapesOf(recipe, preview)[span], [from, to] = edgesOf(preview).slice(span);
    update(byId("span-name", HTMLOutputElement), { value: `Span ${span + 1} of ${preview.pins.length + 1}` });
    update(byId("span-frames", HTMLOutputElement), { value: `${rounded(to - from, 1)} ${to - from === 1 ? "frame" : "frames"}` });
    update(byId("accel-value", HTMLOutputElement), { value: shape.accel?.toFixed(2) ?? "off" });
    update(accel, { min: String(preview.accelRange[0]), max: String(preview.accelRange[1]) });
    if (!step) update(accel, { valueAsNumber: shape.accel ?? 0 });
    gain.disabled = shape.accel === undefined;
    showGain(shape["accel-gain"]);
  });
}
