// Draws the trail: a dot for each frame, and a ring for each pin.
import { clamp, theme } from "../../dom.js";
import { drawDots } from "../figure.js";
import { stroke, trace } from "../pen.js";
/** @import { Pen } from "../pen.js" */
/** @import { Preview } from "../types.js" */
/** @import { Lens } from "./eye.js" */

/** A longer trail is drawn around the playhead only. */
const mostDots = 10_000;

/** @param {Pen} pen @param {Lens} lens @param {number[][]} trail @param {number} frame @param {Preview} preview @param {boolean} joined */
export function drawTrail(pen, lens, trail, frame, preview, joined) {
  const near = trail.length > 600 ? 150 : Infinity;
  const around = (/** @type {number} */ reach) => trail.slice(Math.max(0, frame - reach), frame + reach + 1).map(lens);
  if (near < Infinity) drawSpecks(pen, around(mostDots / 2), theme.green, 0.45);
  const points = around(near), length = points.reduce((sum, [x, y], i) => sum + (i && Math.hypot(x - points[i - 1][0], y - points[i - 1][1]) || 0), 0);
  if (joined) {
    trace(pen, points);
    stroke(pen, theme.green, 1, 0.35);
  }
  drawDots(pen, points, clamp(length / points.length / 4, 1.1, 2.4), theme.green); // small enough to count
  const pinned = preview.pins.map((pin) => lens(trail[clamp(Math.round(pin.output * preview.fps), 0, trail.length - 1)]));
  drawDots(pen, pinned, 4.5, theme.warm);
  drawDots(pen, pinned, 2.2, theme.stage);
}

/**
 * Fills the pixel under each point. One that has several is filled once, as darkly as by all of them.
 * @param {Pen} pen @param {number[][]} points @param {string} colour @param {number} alpha
 */
function drawSpecks(pen, points, colour, alpha) {
  const scale = pen.getTransform(), width = Math.ceil(pen.canvas.width / scale.a), height = pen.canvas.height / scale.d;
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const point of points) {
    const x = Math.floor(point[0]), y = Math.floor(point[1]), pixel = y * width + x;
    if (x >= 0 && x < width && y >= 0 && y < height) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  }
  pen.fillStyle = colour;
  counts.forEach((count, pixel) => {
    pen.globalAlpha = 1 - (1 - alpha) ** count;
    pen.fillRect(pixel % width, Math.floor(pixel / width), 1, 1);
  });
  pen.globalAlpha = 1;
}
