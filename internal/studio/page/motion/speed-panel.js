// The speed panel: the kind of shape, and the handles on its chart.
import { byId, clamp, onDrag, painter, pointIn } from "../dom.js";
import { fillSelect } from "./controls.js";
import { spanAt } from "./frames.js";
import { Handles, stepKeys } from "./handles.js";
import { sourceFramePlace } from "./ramp.js";
import { setShape, shapesOf } from "./recipe.js";
import { isShaped } from "./shapes.js";
import { SpeedChart } from "./speed-chart.js";
import { kindOf, kinds } from "./values.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */
/** @import { Change } from "./types.js" */

/** @param {Store} store @param {Transport} transport @returns {() => void} moves the playhead */
export function speedPanel(store, transport) {
  const canvas = byId("speed-chart", HTMLCanvasElement), layer = byId("values", HTMLElement), playhead = byId("speed-playhead", HTMLElement);
  const ease = byId("ease", HTMLSelectElement), allSpans = byId("all-spans", HTMLButtonElement);
  const addButton = byId("add-value", HTMLButtonElement), deleteButton = byId("delete-value", HTMLButtonElement);
  const chart = new SpeedChart(store);
  const kindName = () => kindOf(store.recipe, store.preview, store.span), kind = () => kinds[kindName()];
  const edit = (/** @type {Change | undefined} */ change) => change && store.edit(change);

  /** @param {() => number[]} where gives a place and a height, once earlier edits are done */
  function add(where) {
    let added = -1;
    store.edit((recipe, preview) => {
      const [place, height] = where();
      return kind().add?.(store.span, place, height, (index) => (added = index))(recipe, preview);
    });
    store.run(() => {
      if (added >= 0) handles.focus(added);
      repaint();
    });
  }

  /** Adds a value halfway from one to the next. */
  const addAfter = (/** @type {number} */ index) => add(() => {
    const points = kind().points(store.recipe, store.preview, store.span), at = clamp(index, 0, Math.max(0, points.length - 2));
    const from = points[at], to = points[at + 1] ?? { ...from, place: from.place < 0.5 ? 1 : 0 };
    return [(from.place + to.place) / 2, (from.height + to.height) / 2];
  });

  const remove = (/** @type {number} */ index) => edit(kind().remove?.(store.span, index));
  const handles = new Handles(layer, {
    vertical: true,
    choose: () => repaint(),
    type: (index, text) => edit(kind().type?.(store.span, index, text)),
    drag(index) {
      const step = store.drag(), { move } = kind(), { span } = store;
      const across = chart.placeAt(1) - chart.placeAt(0), up = chart.valueAt(1) - chart.valueAt(0);
      return { ...step, move: (_, dx, dy) => move && step.move(move(span, index, dx * across, dy * up)) };
    },
    keys: (index) => ({
      ...stepKeys("ArrowDown", "ArrowUp", (steps) => edit(kind().move?.(store.span, index, 0, steps * (kindName() === "accel" ? 0.01 : 0.05)))),
      ...stepKeys("ArrowLeft", "ArrowRight", (steps) =>
        (store.recipe.ramp ? edit(kind().move?.(store.span, index, steps * sourceFramePlace(store.preview), 0)) : transport.step(steps))),
      "+": () => addAfter(index), "=": () => addAfter(index), Insert: () => addAfter(index),
      Delete: () => remove(index), Backspace: () => remove(index),
    }),
  });

  function movePlayhead() {
    const place = chart.placeOf(transport.frame);
    playhead.hidden = !chart.shows(place);
    playhead.style.transform = `translateX(${chart.x(place)}px)`;
  }

  const repaint = painter(canvas, (pen, width, height) => {
    const [min, max] = kindName() === "accel" ? store.preview.accelRange : [0, Infinity];
    handles.place(chart.paint(pen, width, height).map((point) =>
      ({ ...point, x: chart.x(point.place), y: Math.max(24, chart.y(point.height)), min, max: Math.min(max, Math.max(chart.top, point.value)) })));
    deleteButton.disabled = handles.chosen < 0;
    movePlayhead();
  });

  onDrag(canvas, (press) => {
    const frameAt = (/** @type {PointerEvent} */ event) => chart.frameAt(chart.placeAt(pointIn(event, canvas).x));
    store.select(spanAt(store.preview, frameAt(press)));
    return { move: (event) => transport.step(frameAt(event) - transport.frame) };
  });
  canvas.ondblclick = (event) => {
    const { x, y } = pointIn(event, canvas);
    add(() => [chart.placeAt(x), chart.valueAt(y)]);
  };
  addButton.onclick = () => addAfter(handles.chosen);
  deleteButton.onclick = () => remove(handles.chosen);
  allSpans.onclick = () => store.edit((recipe, preview) => setShape(recipe, preview, "all", shapesOf(recipe, preview)[store.span]));
  ease.onchange = () => {
    const shape = { ease: ease.value };
    store.edit((recipe, preview) => setShape(recipe, preview, store.span, shape));
  };
  for (const [name, { start }] of Object.entries(kinds)) {
    const button = byId(`kind-${name}`, HTMLButtonElement);
    button.onclick = () => name === kindName() || store.edit((recipe, preview) => {
      const replaced = recipe.ramp || isShaped(shapesOf(recipe, preview)[store.span]) ? `This takes the place of the ${kindName()}. Undo brings it back.` : undefined;
      return start(store.span)(recipe, preview) ?? replaced;
    });
    store.watch(() => (button.ariaPressed = String(name === kindName())));
  }

  store.watch(() => {
    const shape = shapesOf(store.recipe, store.preview)[store.span];
    ease.hidden = !shape.ease;
    if (shape.ease) fillSelect(ease, store.session.eases.map((name) => [name, name]), shape.ease);
    addButton.hidden = deleteButton.hidden = !kind().add;
    allSpans.hidden = store.preview.pins.length === 0 || kindName() === "ramp";
    layer.classList.toggle("free", kindName() === "ramp");
    repaint();
  });
  return movePlayhead;
}
