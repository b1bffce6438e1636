// Orbits, pans and zooms the camera, by pointer and by keys.
import { onDrag, onKeys } from "../../dom.js";
/** @import { Camera } from "../camera.js" */

/** @param {HTMLCanvasElement} canvas @param {Camera} camera @param {() => void} moved */
export function steer(canvas, camera, moved) {
  /** @param {"orbit" | "pan"} how @param {number} across @param {number} down */
  function move(how, across, down) {
    camera[how](across, down);
    moved();
  }
  /** @param {number} factor */
  function zoom(factor) {
    camera.zoom(factor);
    moved();
  }
  onDrag(canvas, (press) => {
    let before = [0, 0];
    return {
      move(_, dx, dy) {
        move(press.shiftKey || press.button !== 0 ? "pan" : "orbit", (dx - before[0]) / canvas.clientHeight, (dy - before[1]) / canvas.clientHeight);
        before = [dx, dy];
      },
    };
  });
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 600));
  }, { passive: false });
  for (const [key, [across, down]] of Object.entries({ w: [0, -0.05], a: [-0.05, 0], s: [0, 0.05], d: [0.05, 0] })) {
    onKeys(canvas, { [key]: () => move("orbit", across, down), [`Shift+${key}`]: () => move("pan", across, down) });
  }
  onKeys(canvas, { "+": () => zoom(1.2), "=": () => zoom(1.2), "-": () => zoom(1 / 1.2) });
}
