// The handles on skeletons' points, which are dragged or nudged to pose a frame.
import { byId, element, onDrag, onKeys } from "../dom.js";
/** @import { Store } from "./store.js" */
/** @import { Edit, Point, View } from "./types.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{track: string, line: number, point: number}} Grip */

/**
 * @param {Store} store
 * @param {Viewport} viewport
 * @returns {(poses: View["poses"]) => void} puts a handle on each point of some poses
 */
export function skeletonPoints(store, viewport) {
  const layer = byId("points", HTMLElement);
  /** @type {Map<string, HTMLElement>} */
  const handles = new Map();

  /** Returns a function for the edit that moves a point by some pixels from where it is now. @param {Grip} grip */
  function mover({ track, line, point }) {
    const { frame, poses } = store.view, { rigid, interp } = store.history.state, { scale } = viewport;
    const from = poses.find((pose) => pose.track === track)?.lines[line][point] ?? [0, 0];
    /** @type {(dx: number, dy: number) => Edit} */
    return (dx, dy) => ({ do: "drag", track, frame, drag: { line, point, to: [from[0] + dx / scale, from[1] + dy / scale], rigid, interp } });
  }

  /** @param {Grip} grip */
  function newHandle(grip) {
    const label = `${grip.track}: ${["joint", "first boundary, point", "second boundary, point"][grip.line]} ${grip.point + 1}`;
    const handle = element("div", { class: grip.line ? "point" : "point joint", tabindex: 0, role: "application", "aria-label": label, title: label });
    onDrag(handle, () => {
      const moved = mover(grip), gesture = store.gesture();
      return { move: (_, dx, dy) => gesture.propose(moved(dx, dy)), end: () => gesture.end(true), cancel: gesture.cancel };
    });
    for (const [key, [dx, dy]] of Object.entries({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] })) {
      const nudge = (/** @type {number} */ pixels) => () => store.run(() => store.commit(mover(grip)(dx * pixels, dy * pixels)));
      onKeys(handle, { [key]: nudge(1), [`Shift+${key}`]: nudge(10) });
    }
    return layer.appendChild(handle);
  }

  return (poses) => {
    const unused = new Set(handles.values()), { rows, frame } = store.view;
    for (const { track, lines } of poses) {
      const posed = rows.some((row) => row.track === track && row.frames.includes(frame));
      lines.forEach((points, line) => points.forEach((/** @type {Point} */ at, point) => {
        const name = `${line} ${point} ${track}`, handle = handles.get(name) ?? newHandle({ track, line, point });
        const [x, y] = viewport.toStage(at);
        handles.set(name, handle);
        unused.delete(handle);
        handle.hidden = false;
        handle.classList.toggle("posed", posed);
        handle.style.translate = `${x}px ${y}px`;
      }));
    }
    for (const handle of unused) handle.hidden = true;
  };
}
