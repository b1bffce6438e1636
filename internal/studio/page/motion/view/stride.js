// Carries a cycle's figures on by whole strides, so that each pass starts where the last one ended.
import { turned } from "../figure.js";
import { plus } from "./vectors.js";
/** @import { Joint, Seam, Stride } from "../types.js" */
/** @import { FigurePoses, ModelPoses } from "./types.js" */

/** Returns some strides as one. A count below 0 goes back. @param {Stride} stride @param {number} count @returns {Stride} */
function repeated({ turn, shift }, count) {
  const back = turn.map((x, i) => (i < 3 ? -x : x));
  let all = { turn: [0, 0, 0, 1], shift: [0, 0, 0] };
  for (let i = 0; i < Math.abs(count); i++) {
    all = count > 0 ? { turn: product(turn, all.turn), shift: plus(turned(all.shift, turn), shift, 1) }
      : { turn: product(back, all.turn), shift: turned(plus(all.shift, shift, -1), back) };
  }
  return all;
}

/** @param {number[]} first @param {number[]} second quaternions */
const product = ([a, b, c, d], [x, y, z, w]) => [d * x + a * w + b * z - c * y, d * y + b * w + c * x - a * z, d * z + c * w + a * y - b * x, d * w - a * x - b * y - c * z];

/**
 * @param {{film: FigurePoses, reel?: ModelPoses}} poses @param {Joint[]} joints @param {Seam | null} seam @param {number} count of strides
 * @returns {{film: FigurePoses, reel?: ModelPoses}}
 */
export function carried({ film, reel }, joints, seam, count) {
  if (!seam?.strides || !count) return { film, reel };
  const strides = seam.strides.map((stride) => repeated(stride, count)), lone = seam.joints.filter((_, i) => joints[i].lone);
  return {
    film: {
      position(joint, seconds) {
        const at = film.position(joint, seconds), stride = strides[seam.joints[joint]];
        return stride ? plus(turned(at, stride.turn), stride.shift, 1) : at;
      },
      rotation: (i, seconds) => product(strides[lone[i]]?.turn ?? [0, 0, 0, 1], film.rotation(i, seconds)),
    },
    reel: reel && {
      places: reel.places,
      values: reel.values,
      pose(seconds) {
        const pose = reel.pose(seconds), { matrices } = pose;
        seam.places.forEach((carrier, place) => {
          for (let column = 0; carrier >= 0 && column < 4; column++) {
            const { turn, shift } = strides[carrier], cells = [0, 4, 8].map((row) => 12 * place + row + column);
            plus(turned(cells.map((cell) => matrices[cell]), turn), shift, column === 3 ? 1 : 0).forEach((x, row) => (matrices[cells[row]] = x));
          }
        });
        return pose;
      },
    },
  };
}
