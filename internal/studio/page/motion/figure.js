// Draws what the line test shows: the floor, the figure and its trail.
import { theme } from "../dom.js";
import { fill, roundStep, stroke, ticks, trace } from "./pen.js";
/** @import { Camera } from "./camera.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Scene } from "./types.js" */
/** @import { Lens } from "./view/eye.js" */
/** @import { FigurePoses } from "./view/types.js" */

/** A box's six faces, as corners whose three bits pick the side on each axis. */
const faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];

/** Returns half the side of the box that stands for a lone node. @param {Scene} scene */
export function boxRadius({ body, low, high }) {
  return 0.03 * (body || Math.max(...high.map((value, i) => value - low[i]))) || 0.5;
}

/** Draws a grid that fades with distance: the floor, or the paper behind a flat drawing. @param {Pen} pen @param {Lens} lens @param {Camera} camera @param {number} floor */
export function drawGrid(pen, lens, { flat, target, size }, floor) {
  const step = roundStep(size / (flat ? 14 : 9)), reach = size * (flat ? 3 : 1.5), [u, v] = [target[0], target[flat ? 1 : 2]];
  const at = (/** @type {number} */ a, /** @type {number} */ b) => lens(flat ? [a, b, 0] : [a, floor, b]);
  const rings = flat ? [1] : [1, 0.85, 0.7, 0.55];
  for (const radius of rings.map((share) => share * reach)) {
    pen.beginPath();
    for (const turned of [false, true]) {
      const [across, along] = turned ? [v, u] : [u, v];
      for (const line of ticks(across - radius, across + radius, step)) {
        const half = Math.sqrt(Math.max(0, radius ** 2 - (line - across) ** 2));
        const [from, to] = [along - half, along + half].map((end) => (turned ? at(end, line) : at(line, end)));
        if (Number.isNaN(from[0] + to[0])) continue;
        pen.moveTo(from[0], from[1]);
        pen.lineTo(to[0], to[1]);
      }
    }
    stroke(pen, flat ? theme.grid : theme.line, 1, flat ? 1 : 0.3);
  }
}

/**
 * Draws one pose. Without a colour it is the main one: sides are told apart, and joints are marked.
 * With no width, only lone nodes are drawn.
 * @param {Pen} pen @param {Lens} lens @param {Scene} scene @param {FigurePoses} film @param {number} seconds
 * @param {{colour?: string, width: number, alpha?: number}} style
 */
export function drawPose(pen, lens, scene, film, seconds, { colour, width, alpha = 1 }) {
  const places = scene.joints.map((_, i) => film.position(i, seconds)), points = places.map(lens);
  pen.lineCap = "round";
  const sides = colour ? { all: colour } : { left: theme.accent, centre: theme.text, right: theme.warm };
  for (const [side, ink] of Object.entries(width ? sides : {})) {
    pen.beginPath();
    scene.joints.forEach((joint, i) => {
      if (!joint.bone || (!colour && joint.side !== side) || Number.isNaN(points[i][0] + points[joint.parent][0])) return;
      pen.moveTo(points[joint.parent][0], points[joint.parent][1]);
      pen.lineTo(points[i][0], points[i][1]);
    });
    stroke(pen, ink, width, alpha);
  }
  if (!colour && width) drawDots(pen, points.filter((_, i) => scene.joints[i].bone), width / 4 + 0.1, theme.stage);

  const radius = boxRadius(scene);
  places.filter((_, i) => scene.joints[i].lone).forEach((place, lone) => {
    const turn = film.rotation(lone, seconds);
    const corners = Array.from({ length: 8 }, (_, bits) => lens(turned([4, 2, 1].map((bit) => (bits & bit ? radius : -radius)), turn).map((x, i) => x + place[i])));
    for (const face of faces.map((bits) => bits.map((corner) => corners[corner]))) {
      const [a, b, c] = face;
      if (!((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]) < -1e-6)) continue; // it faces away
      trace(pen, face);
      pen.closePath();
      if (!colour) fill(pen, theme.accent, 0.3);
      stroke(pen, colour ?? theme.accent, Math.min(width || 2, 2), alpha);
    }
  });
}

/** @param {Pen} pen @param {number[][]} points @param {number} radius @param {string} colour */
export function drawDots(pen, points, radius, colour) {
  pen.fillStyle = colour;
  for (const [x, y] of points) {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }
}

/** @param {number[]} point @param {number[]} quaternion */
export function turned([x, y, z], [i, j, k, w]) {
  const a = 2 * (j * z - k * y), b = 2 * (k * x - i * z), c = 2 * (i * y - j * x);
  return [x + w * a + j * c - k * b, y + w * b + k * a - i * c, z + w * c + i * b - j * a];
}
