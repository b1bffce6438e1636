// The view: the retimed model, drawing or figure, with its ghost, onion skins, trail and skeleton.
import { byId, element, onKeys, painter, theme } from "../dom.js";
import { Camera } from "./camera.js";
import { boxRadius, drawDots, drawGrid, drawPose } from "./figure.js";
import { Film } from "./film.js";
import { lastFrame } from "./frames.js";
import { block, stroke, ticks, trace } from "./pen.js";
import { rounded } from "./recipe.js";
import { drawBones, rgb } from "./view/bones.js";
import { eyeOf, gateOf, lensOf } from "./view/eye.js";
import { Reel } from "./view/reel.js";
import { steer } from "./view/steering.js";
import { carried } from "./view/stride.js";
import { Subject } from "./view/subject.js";
import { drawTrail } from "./view/trail.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */
/** @import { Eye } from "./view/eye.js" */
/** @import { Layer } from "./view/types.js" */

/** A figure of more joints is drawn in lines. */
const mostSolid = 400;

/** @param {Store} store @param {Transport} transport @returns {() => void} asks for a repaint */
export function lineTest(store, transport) {
  const canvas = byId("line-test", HTMLCanvasElement), caption = byId("moment", HTMLElement), note = byId("view-note", HTMLElement);
  const through = byId("camera", HTMLSelectElement), art = byId("art", HTMLElement);
  const camera = new Camera(store.session.flat), subject = new Subject(() => repaint(true));
  let { scene } = store, original = new Film(scene.film), film = original, fitted = false, drawn = "";
  /** The last picture stays while another clip's poses are fetched. */
  let waiting = false;
  /** @type {Reel | undefined} the preview's, if it has poses of its own */
  let reel;
  /** @type {number[][]} where the trail's joint is on each frame, after some strides */
  let trail = [];
  let trailStrides = NaN;

  /** @param {string} id @param {string} key @param {() => void} [changed] */
  function toggle(id, key, changed) {
    const button = byId(id, HTMLButtonElement);
    button.onclick = () => {
      button.ariaPressed = String(!isOn(button));
      changed?.();
      repaint(true);
    };
    onKeys(document, { [key]: () => button.hidden || button.click() });
    return button;
  }
  const solid = toggle("solid", "m"), bones = toggle("bones", "b"), ghost = toggle("ghost", "g"), onion = toggle("onion", "n"), dots = toggle("trail", "t");
  const follow = toggle("follow", "c", () => (fitted = false));

  /** The time in `film` of a frame. @param {number} frame */
  const timeOf = (frame) => (store.preview.film ? frame / store.preview.fps : store.preview.source[frame]);
  /** Which of the output's passes a lap shows. @param {number} lap */
  const passOf = (lap) => ((lap % transport.passes) + transport.passes) % transport.passes;
  /** A loop walks on for as long as the view follows it. Otherwise it comes back to where the output starts. @param {number} lap */
  const stridesBy = (lap) => (!store.preview.seam?.strides ? 0 : isOn(follow) && through.selectedIndex < 1 ? lap : passOf(lap));

  /** @param {number} frame @returns {Layer} */
  function layerOf(frame, lap = transport.lap) {
    const { preview } = store, strides = stridesBy(lap);
    return { ...carried({ film, reel: reel ?? subject.reel }, scene.joints, preview.seam, strides), seconds: timeOf(frame), source: preview.source[frame], strides, alpha: 1, skin: 0 };
  }

  /** Returns the layer that plays some frames from now, across the seam if play goes on there. @param {number} frames @returns {Layer | undefined} */
  function layerIn(frames) {
    const [first, end] = transport.pass ?? [0, 0], frame = transport.frame + frames, laps = Math.floor((frame - first) / (end - first));
    if (end > first && laps && transport.goesOn(frames)) return layerOf(Math.floor(frame - laps * (end - first)), transport.lap + laps);
    return frame >= 0 && frame <= lastFrame(store.preview) ? layerOf(frame) : undefined;
  }

  /** @param {Layer} main */
  function trailOf({ film, strides }) {
    const { preview } = store, first = preview.lead > 0 && preview.source.length > 1 ? 1 : 0;
    if (strides !== trailStrides) trail = preview.trail < 0 ? [] : preview.source.map((_, frame) => film.position(preview.trail, timeOf(Math.max(frame, first))));
    trailStrides = strides;
    return trail;
  }

  /** Returns the onion skins and the ghost that are on. @returns {Layer[]} */
  function otherLayers() {
    const { recipe, preview } = store, { frame } = transport, gap = Math.max(1, Math.round(preview.fps / 10));
    const layers = (isOn(onion) ? [-3, 3, -2, 2, -1, 1] : []).flatMap((skin) => {
      const layer = layerIn(skin * gap);
      return layer ? [{ ...layer, skin, colour: skin < 0 ? theme.playhead : theme.green, alpha: 0.52 - 0.13 * Math.abs(skin) }] : [];
    });
    const [from, to] = preview.kept, played = Math.min(frame / preview.fps, to - from), seconds = recipe.reverse ? to - played : from + played;
    const strides = stridesBy(transport.lap), poses = carried({ film: original, reel: subject.reel }, scene.joints, preview.seam, strides);
    return isOn(ghost) ? [...layers, { ...poses, seconds, source: seconds, strides, skin: 0, colour: theme.ghost, alpha: 0.8 }] : layers;
  }

  const showsModel = () => Boolean(subject.renderer && subject.reel) && isOn(solid);
  const showsArt = () => Boolean(subject.artwork) && isOn(solid);

  /** Returns the box to frame, which stands on the floor. */
  function room() {
    const pad = scene.joints.some((joint) => joint.lone) && !scene.body ? 1.5 * boxRadius(scene) : 0;
    const own = { low: scene.low.map((x) => x - pad), high: scene.high.map((x) => x + pad), body: scene.body };
    return (subject.artwork || (subject.renderer && !subject.model?.partial) ? subject.room : own) ?? own;
  }

  const walksOn = () => Boolean(store.preview.seam?.strides && (store.recipe.cycle || store.recipe.loop || store.recipe.repeat));

  /** A figure that goes far is followed, since it would be tiny in a view of all its travels, and so is a cycle that travels. */
  function frameAnew() {
    const { low, high, body } = room();
    [follow.ariaPressed, fitted] = [String(walksOn() || (scene.body > 0 && Math.hypot(high[0] - low[0], high[2] - low[2]) > 3 * body)), false];
  }

  /** @param {number} aspect @returns {Eye} */
  function aim(aspect) {
    const { low, high, body } = room(), main = layerOf(transport.frame), chosen = subject.model?.cameras?.[through.selectedIndex - 1];
    if (!fitted) camera.fit(low, high, aspect);
    if (isOn(follow) && scene.joints.length > 0) {
      const places = scene.joints.map((_, i) => main.film.position(i, main.seconds));
      const middle = [0, 1, 2].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
      if (!fitted && body > 0) camera.size = Math.min(camera.size, 1.4 * body);
      camera.target = high[1] - low[1] < 0.9 * camera.size ? middle.with(1, camera.target[1]) : middle;
    }
    fitted = true;
    return chosen && main.reel ? eyeOf(chosen, main.reel.pose(main.seconds)) : camera.eye();
  }

  // What only the camera changes has a canvas of its own, which a drag and most playback leave alone.
  const repaintBackdrop = painter(byId("backdrop", HTMLCanvasElement), (pen, width, height) => {
    const eye = aim(width / height), lens = lensOf(eye, width, height);
    if (through.selectedIndex > 0) {
      const [across, down] = gateOf(eye, width, height);
      if (!showsModel()) drawGrid(pen, lens, camera, room().low[1]);
      const [left, top] = [(width - across) / 2, (height - down) / 2];
      for (const box of [[0, 0, left, height], [width - left, 0, width, height], [0, 0, width, top], [0, height - top, width, height]]) block(pen, box, theme.line);
      return;
    }
    drawGrid(pen, lens, camera, room().low[1]);
    if (!camera.flat || showsArt()) return;
    const shares = ticks(0, 1, 1 / Math.min(original.count - 1, Math.max(100, Math.floor(20_000 / scene.joints.length))));
    scene.joints.forEach((_, joint) => {
      trace(pen, shares.map((share) => lens(original.position(joint, share * original.duration))));
      stroke(pen, theme.ghost, 1.5);
    });
  });

  /** Draws the model, unless it would come out as it is. @param {Eye} eye @param {Layer} main @param {Layer[]} layers */
  function drawModel(eye, main, layers) {
    const { width, height } = canvas, setting = { dark: rgb(theme.stage)[0] < 128, room: through.selectedIndex > 0 ? undefined : room() };
    const wanted = JSON.stringify([width, height, eye, setting, [main, ...layers].map((layer) => [layer.seconds, layer.strides, layer.colour])]);
    if (wanted === drawn || !main.reel) return;
    drawn = wanted;
    if (subject.canvas.width !== width || subject.canvas.height !== height) Object.assign(subject.canvas, { width, height });
    subject.renderer?.draw(eye, main.reel, main.seconds, layers, setting);
  }

  const repaintFigure = painter(canvas, (pen, width, height) => {
    const { preview } = store, { frame } = transport, eye = aim(width / height), lens = lensOf(eye, width, height);
    const main = layerOf(frame), traced = isOn(dots) && trailOf(main).length > 0, others = otherLayers(), dressed = showsModel() || (showsArt() && subject.model?.art?.moves);
    const lined = others.filter((layer) => !dressed || (subject.renderer?.heavy && layer.skin));
    const filled = others.filter((layer) => !lined.includes(layer) && (layer.reel?.places !== main.reel?.places || layer.strides !== main.strides || Math.abs(layer.source - main.source) > 1e-4))
      .map((layer) => ({ ...layer, alpha: layer.alpha * (layer.skin ? 0.4 : 0.55) }));
    [subject.canvas.hidden, art.hidden, bones.hidden] = [!showsModel(), !showsArt(), !dressed || scene.joints.length === 0];
    if (showsModel()) drawModel(eye, main, filled);
    if (showsArt()) subject.artwork?.draw(lens, main, filled, store.clips[store.clip].from);

    if (traced) drawTrail(pen, lens, trail, frame, preview, !camera.flat);
    for (const { film, seconds, colour, alpha, skin } of lined) drawPose(pen, lens, scene, film, seconds, { colour, alpha, width: skin ? 1.25 : 3 });
    if (!dressed || isOn(bones)) {
      const boned = !dressed && isOn(solid) && scene.joints.length <= mostSolid && !subject.model?.pieces && !subject.model?.partial;
      if (boned) drawBones(pen, lens, eye, scene, main.film, main.seconds);
      drawPose(pen, lens, scene, main.film, main.seconds, { width: boned ? 0 : dressed || scene.joints.length > 150 ? 2 : 4 });
    }
    if (traced) drawDots(pen, [lens(trail[frame])], 4, theme.playhead);
    const pass = transport.passes > 1 ? `pass ${passOf(transport.lap) + 1} of ${transport.passes} · ` : "";
    caption.textContent = scene.joints.length === 0 && !dressed ? "No node moves in this clip; the charts show its other channels."
      : `${pass}source frame ${rounded(main.source * preview.sourceFps, 1).toFixed(1)}${traced ? ` · trail of ${scene.joints[preview.trail].name}` : ""}`;
    if (note.textContent !== subject.note) note.textContent = subject.note;
  });

  /** @param {boolean} [changed] says that more has changed than the time */
  function repaint(changed = false) {
    if (waiting) return;
    if (changed) drawn = "";
    if (changed || !fitted || isOn(follow) || through.selectedIndex > 0) repaintBackdrop();
    repaintFigure();
  }

  /** @param {number} index 0 for the camera that orbits */
  function lookThrough(index) {
    through.selectedIndex = index % through.length;
    repaint(true);
  }
  through.onchange = () => repaint(true);
  steer(canvas, camera, () => lookThrough(0));
  const refit = (byId("fit", HTMLButtonElement).onclick = () => {
    fitted = false;
    lookThrough(0);
  });
  onKeys(document, { f: refit, v: () => lookThrough(through.selectedIndex + 1) });

  async function dress() {
    const first = !subject.model;
    await subject.load(store).finally(() => (waiting = false));
    if (first) {
      for (const { name } of subject.model?.cameras ?? []) through.append(element("option", {}, name));
      [through.hidden, bones.ariaPressed] = [through.length < 2, String(Boolean(subject.model?.partial))];
    }
    frameAnew();
    repaint(true);
  }

  /** @type {unknown} */
  let shown;
  let walked = false;
  store.watch(() => {
    const { preview } = store;
    if (preview === shown) return;
    if (scene !== store.scene || !shown) {
      [scene, original, subject.reel] = [store.scene, shown ? new Film(store.scene.film) : original, undefined];
      waiting = Boolean(shown);
      frameAnew();
      queueMicrotask(() => store.run(dress)); // once the page has started, so that it counts as busy
    }
    if (reel || preview.film || preview.seam) drawn = "";
    [shown, film, reel] = [preview, preview.film ? new Film(preview.film) : original, preview.film?.reel && new Reel(preview.film.reel)];
    if (walksOn() && !walked && !isOn(follow)) [follow.ariaPressed, fitted] = ["true", false];
    [walked, trailStrides] = [walksOn(), NaN];
    repaint();
  });
  return () => repaint();
}

/** @param {HTMLButtonElement} button */
const isOn = (button) => button.ariaPressed === "true";
