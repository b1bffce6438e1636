// Arithmetic on points of three numbers.

/** @param {number[]} a @param {number[]} b */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @param {number[]} a @param {number[]} b */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** Returns a, plus b times a factor. @param {number[]} a @param {number[]} b @param {number} factor */
export const plus = (a, b, factor) => [a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor];

/** @param {number[]} a */
export const unit = (a) => plus([0, 0, 0], a, 1 / (Math.sqrt(dot(a, a)) || 1));
