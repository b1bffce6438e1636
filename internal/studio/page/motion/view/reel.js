// A model's poses, as the server sampled them, blended for the moments between.
import { floats } from "../film.js";
/** @import { PackedReel, Pose } from "./types.js" */

export class Reel {
  #packed;
  #still;
  #samples;

  /** @param {PackedReel} packed */
  constructor(packed) {
    this.#packed = packed;
    this.#still = floats(packed.still);
    this.#samples = floats(packed.samples);
    /** The places and the values that change. A baked file also has keys on its scenery. */
    this.places = new Set(packed.places.filter((_, i) => this.#changes(12 * i, 12)));
    this.values = new Set(packed.values.filter((_, i) => this.#changes(12 * packed.places.length + i, 1)));
  }

  /** @param {number} first @param {number} count numbers of each sample */
  #changes(first, count) {
    const samples = this.#samples, width = samples.length / this.#packed.times.length;
    for (let at = width; at < samples.length; at += width) {
      for (let i = first; i < first + count; i++) if (Math.abs(samples[at + i] - samples[i]) > 1e-6 * (0.1 + Math.abs(samples[i]))) return true;
    }
    return false;
  }

  /** @param {number} seconds @returns {Pose} */
  pose(seconds) {
    const { times, places, values, matrices } = this.#packed, samples = this.#samples, width = samples.length / times.length, all = this.#still.slice();
    // A frame that lands on a step shows what follows it, however its time was rounded.
    const slack = 2e-7 * times[times.length - 1];
    let low = 0;
    for (let high = times.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (times[middle] <= seconds + slack) low = middle;
      else high = middle;
    }
    const share = low + 1 < times.length ? Math.max(0, (seconds - times[low]) / (times[low + 1] - times[low])) : 0;
    const a = samples.subarray(low * width), b = share ? samples.subarray((low + 1) * width) : a;
    places.forEach((place, i) => {
      for (let column = 0; column < 4; column++) {
        const from = 12 * i + column, to = 12 * place + column;
        for (let row = 0; row < 12; row += 4) all[to + row] = a[from + row] + (b[from + row] - a[from + row]) * share;
        if (column === 3 || !share) continue;
        // An axis that turns keeps its length, unless it flips through nothing.
        const keep = (length(a, from) * (1 - share) + length(b, from) * share) / length(all, to);
        for (let row = 0; row < 12 && keep < 2; row += 4) all[to + row] *= keep;
      }
    });
    values.forEach((value, i) => {
      const from = 12 * places.length + i;
      all[12 * matrices + value] = a[from] + (b[from] - a[from]) * share;
    });
    return { matrices: all, values: all.subarray(12 * matrices) };
  }
}

/** @param {Float32Array} matrices @param {number} at the top of a column */
const length = (matrices, at) => Math.sqrt(matrices[at] ** 2 + matrices[at + 4] ** 2 + matrices[at + 8] ** 2);
