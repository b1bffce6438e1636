// A point of view, and its projection: as a function for the pen, and as a matrix for WebGL.
import { cross, dot, plus, unit } from "./vectors.js";
/** @import { FileCamera, Pose } from "./types.js" */

/**
 * Where it is, its axes, and a lens as the Go type surface.Camera has one.
 * @typedef {{
 *   at: number[], right: number[], up: number[], back: number[],
 *   parallel: boolean, half: number, aspect: number, near: number, far: number, shift: number[],
 * }} Eye
 *
 * Gives a point's x and y on a canvas. One behind the eye gives NaN, which a canvas skips.
 * @typedef {(point: number[]) => number[]} Lens
 */

/** Returns the eye of one of the file's cameras. @param {FileCamera} camera @param {Pose} pose @returns {Eye} */
export function eyeOf({ place, target, lens, sideways, parallel }, { matrices, values }) {
  const column = (/** @type {number} */ of, /** @type {number} */ i) => [0, 4, 8].map((row) => matrices[12 * of + row + i]);
  const at = column(place, 3), [half, aspect, near, far, ...shift] = values.subarray(lens, lens + 6);
  const back = unit(target >= 0 ? plus(at, column(target, 3), -1) : sideways ? plus([0, 0, 0], column(place, 0), -1) : column(place, 2));
  const right = unit(cross(target >= 0 && Math.abs(back[1]) < 0.9999 ? [0, 1, 0] : column(place, 1), back));
  return { at, right, up: cross(back, right), back, parallel, half: Math.abs(half), aspect: Math.abs(aspect), near: parallel ? near : Math.max(near, 1e-4), far, shift };
}

/** Returns the width and height of the eye's picture on a canvas, which shows all of it. @param {Eye} eye @param {number} width @param {number} height */
export function gateOf({ aspect }, width, height) {
  return aspect > 0 ? [Math.min(width, height * aspect), Math.min(height, width / aspect)] : [width, height];
}

/** @param {Eye} eye @param {number} width @param {number} height @returns {Lens} */
export function lensOf(eye, width, height) {
  const { at, right, up, back, parallel, near, shift } = eye, scale = gateOf(eye, width, height)[1] / 2 / eye.half;
  return (point) => {
    // Written out, since a trail has thousands of points.
    const x = point[0] - at[0], y = point[1] - at[1], z = point[2] - at[2];
    const across = x * right[0] + y * right[1] + z * right[2], above = x * up[0] + y * up[1] + z * up[2];
    const ahead = -(x * back[0] + y * back[1] + z * back[2]), depth = parallel ? 1 : ahead > near ? ahead : NaN;
    return [width / 2 + (across / depth - shift[0]) * scale, height / 2 - (above / depth - shift[1]) * scale];
  };
}

/** Returns, row by row, what takes the world to the eye's axes, and those to a canvas. @param {Eye} eye @param {number} width @param {number} height */
export function matricesOf(eye, width, height) {
  const { at, near, parallel, shift } = eye, y = gateOf(eye, width, height)[1] / height / eye.half, x = (y * height) / width;
  const far = eye.far > near ? eye.far : parallel ? near + 2000 * eye.half : 1e7 * near, deep = far - near;
  return {
    view: [...[eye.right, eye.up, eye.back].flatMap((axis) => [...axis, -dot(axis, at)]), 0, 0, 0, 1],
    projection: parallel
      ? [x, 0, 0, -x * shift[0], 0, y, 0, -y * shift[1], 0, 0, -2 / deep, -(far + near) / deep, 0, 0, 0, 1]
      : [x, 0, x * shift[0], 0, 0, y, y * shift[1], 0, 0, 0, -(far + near) / deep, (-2 * far * near) / deep, 0, 0, -1, 0],
  };
}
