// The line test: the retimed figure, with its ghost, onion skins and trail, and the camera's controls.
import { byId, clamp, onDrag, onKeys, painter, theme } from "../dom.js";
import { Camera } from "./camera.js";
import { boxRadius, drawDots, drawGrid, drawPose } from "./figure.js";
import { Film } from "./film.js";
import { lastFrame } from "./frames.js";
import { stroke, ticks, trace } from "./pen.js";
import { rounded } from "./recipe.js";
/** @import { Transport } from "../transport.js" */
/** @import { Lens } from "./figure.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Store } from "./store.js" */

/** A longer trail is drawn around the playhead only. */
const mostDots = 10_000;

/** @param {Store} store @param {Transport} transport @returns {() => void} asks for a repaint */
export function lineTest(store, transport) {
  const canvas = byId("line-test", HTMLCanvasElement), caption = byId("moment", HTMLElement);
  const camera = new Camera(store.session.flat);
  let { scene } = store, original = new Film(scene.film), film = original, fitted = false;
  /** @type {number[][]} where the trail's joint is on each frame */
  let trail = [];

  /** The time in `film` of a frame. @param {number} frame */
  const timeOf = (frame) => (store.preview.film ? frame / store.preview.fps : store.preview.source[frame]);

  /** @param {string} id @param {string} key @param {() => void} [changed] */
  function toggle(id, key, changed) {
    const button = byId(id, HTMLButtonElement);
    button.onclick = () => {
      button.ariaPressed = String(!isOn(button));
      changed?.();
      repaint();
    };
    onKeys(document, { [key]: () => button.click() });
    return button;
  }
  const ghost = toggle("ghost", "g"), onion = toggle("onion", "n"), dots = toggle("trail", "t"), follow = toggle("follow", "c", () => (fitted = false));

  /** A figure that goes far is followed, since it would be tiny in a view of all its travels. */
  const travels = () => String(scene.body > 0 && Math.hypot(scene.high[0] - scene.low[0], scene.high[2] - scene.low[2]) > 3 * scene.body);

  /** @param {number} aspect */
  function aim(aspect) {
    const pad = scene.joints.some((joint) => joint.lone) ? 1.5 * boxRadius(scene) : 0;
    if (!fitted) camera.fit(scene.low.map((x) => x - pad), scene.high.map((x) => x + pad), aspect);
    if (isOn(follow) && scene.joints.length > 0) {
      const places = scene.joints.map((_, i) => film.position(i, timeOf(transport.frame)));
      const middle = [0, 1, 2].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
      if (!fitted && scene.body > 0) camera.size = Math.min(camera.size, 1.4 * scene.body);
      camera.target = scene.high[1] - scene.low[1] < 0.9 * camera.size ? middle.with(1, camera.target[1]) : middle;
    }
    fitted = true;
  }

  /** @param {Pen} pen @param {Lens} lens */
  function drawTrail(pen, lens) {
    const { frame } = transport, near = trail.length > 600 ? 150 : Infinity;
    const around = (/** @type {number} */ reach) => trail.slice(Math.max(0, frame - reach), frame + reach + 1).map(lens);
    if (near < Infinity) drawDots(pen, around(mostDots / 2), 0.5, theme.green, 0.45);
    const points = around(near), length = points.reduce((sum, [x, y], i) => sum + (i && Math.hypot(x - points[i - 1][0], y - points[i - 1][1]) || 0), 0);
    if (!camera.flat) {
      trace(pen, points);
      stroke(pen, theme.green, 1, 0.35);
    }
    drawDots(pen, points, clamp(length / points.length / 4, 1.1, 2.4), theme.green); // small enough to count
    const pinned = store.preview.pins.map((pin) => lens(trail[clamp(Math.round(pin.output * store.preview.fps), 0, trail.length - 1)]));
    drawDots(pen, pinned, 4.5, theme.warm);
    drawDots(pen, pinned, 2.2, theme.stage);
  }

  // What only the camera changes has a canvas of its own, which a drag and most playback leave alone.
  const repaintBackdrop = painter(byId("backdrop", HTMLCanvasElement), (pen, width, height) => {
    aim(width / height);
    const lens = camera.lens(width, height);
    drawGrid(pen, lens, camera, scene.low[1] - (scene.body ? 0 : boxRadius(scene)));
    if (!camera.flat) return;
    const shares = ticks(0, 1, 1 / Math.min(original.count - 1, Math.max(100, Math.floor(20_000 / scene.joints.length))));
    scene.joints.forEach((_, joint) => {
      trace(pen, shares.map((share) => lens(original.position(joint, share * original.duration))));
      stroke(pen, theme.ghost, 1.5);
    });
  });

  const repaintFigure = painter(canvas, (pen, width, height) => {
    const { recipe, preview } = store, { frame } = transport;
    aim(width / height);
    const lens = camera.lens(width, height), traced = isOn(dots) && trail.length > 0;
    if (traced) drawTrail(pen, lens);
    if (isOn(onion)) {
      const gap = Math.max(1, Math.round(preview.fps / 10));
      for (const skin of [-3, 3, -2, 2, -1, 1].filter((n) => frame + n * gap >= 0 && frame + n * gap <= lastFrame(preview))) {
        drawPose(pen, lens, scene, film, timeOf(frame + skin * gap), { colour: skin < 0 ? theme.playhead : theme.green, width: 1.25, alpha: 0.52 - 0.13 * Math.abs(skin) });
      }
    }
    if (isOn(ghost)) {
      const [from, to] = preview.kept, played = Math.min(frame / preview.fps, to - from);
      drawPose(pen, lens, scene, original, recipe.reverse ? to - played : from + played, { colour: theme.ghost, width: 3, alpha: 0.8 });
    }
    drawPose(pen, lens, scene, film, timeOf(frame), { width: scene.joints.length > 150 ? 2 : 4 });
    if (traced) drawDots(pen, [lens(trail[frame])], 4, theme.playhead);
    caption.textContent = scene.joints.length === 0 ? "No node moves in this clip; the charts show its other channels."
      : `source frame ${rounded(preview.source[frame] * preview.sourceFps, 1).toFixed(1)}${traced ? ` · trail of ${scene.joints[preview.trail].name}` : ""}`;
  });

  /** @param {boolean} [cameraMoved] */
  function repaint(cameraMoved = false) {
    if (cameraMoved || !fitted || isOn(follow)) repaintBackdrop();
    repaintFigure();
  }

  /** @param {"orbit" | "pan"} how @param {number} across @param {number} down */
  function move(how, across, down) {
    camera[how](across, down);
    repaint(true);
  }
  /** @param {number} factor */
  function zoom(factor) {
    camera.zoom(factor);
    repaint(true);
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
  const refit = (byId("fit", HTMLButtonElement).onclick = () => {
    fitted = false;
    repaint();
  });
  onKeys(document, { f: refit });

  follow.ariaPressed = travels();
  /** @type {unknown} */
  let shown;
  store.watch(() => {
    const { preview } = store;
    if (preview === shown) return;
    shown = preview;
    if (scene !== store.scene) {
      [scene, original, fitted] = [store.scene, new Film(store.scene.film), false];
      follow.ariaPressed = travels();
    }
    film = preview.film ? new Film(preview.film) : original;
    const first = store.recipe["keep-rest-frame"] && preview.source.length > 1 ? 1 : 0;
    trail = preview.trail < 0 ? [] : preview.source.map((_, frame) => film.position(preview.trail, timeOf(Math.max(frame, first))));
    repaint();
  });
  return repaint;
}

/** @param {HTMLButtonElement} button */
const isOn = (button) => button.ariaPressed === "true";
