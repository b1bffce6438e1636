// Drawing that the line test and the charts share.

/** @typedef {CanvasRenderingContext2D} Pen */

/** Starts a path through points. @param {Pen} pen @param {number[][]} points */
export function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

/** Strokes the path. @param {Pen} pen @param {string} colour @param {number} width @param {number} [alpha] */
export function stroke(pen, colour, width, alpha = 1) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
  pen.stroke();
  pen.globalAlpha = 1;
}

/** Fills the path. @param {Pen} pen @param {string} colour @param {number} [alpha] */
export function fill(pen, colour, alpha = 1) {
  Object.assign(pen, { fillStyle: colour, globalAlpha: alpha });
  pen.fill();
  pen.globalAlpha = 1;
}

/** Fills a rectangle on whole pixels of the screen. @param {Pen} pen @param {number[]} box left, top, right, bottom @param {string} colour @param {number} [alpha] */
export function block(pen, box, colour, alpha = 1) {
  const [left, top, right, bottom] = box.map((x) => Math.round(x * devicePixelRatio) / devicePixelRatio);
  Object.assign(pen, { fillStyle: colour, globalAlpha: alpha });
  pen.fillRect(left, top, right - left, bottom - top);
  pen.globalAlpha = 1;
}

/**
 * Fills a rectangle with one colour, as opaque in each column as a table says. This
 * is much faster than drawing thousands of small marks.
 * @param {Pen} pen @param {number[]} box left, top, right, bottom @param {string} colour as #rrggbb
 * @param {Float32Array} alphas
 */
export function shade(pen, [left, top, right, bottom], colour, alphas) {
  const image = new ImageData(alphas.length, 1), rgb = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const { data } = image;
  for (let i = 0; i < data.length; i++) data[i] = i % 4 < 3 ? rgb[i % 4] : 255 * alphas[i >> 2];
  const strip = new OffscreenCanvas(image.width, image.height);
  strip.getContext("2d")?.putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(strip, left, top, right - left, bottom - top);
}

/** @param {Pen} pen @param {string} text @param {number} x @param {number} y of its middle @param {string} colour @param {CanvasTextAlign} [align] */
export function label(pen, text, x, y, colour, align = "center") {
  Object.assign(pen, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  pen.fillText(text, x, y);
}

/** Returns the least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least a size. @param {number} size */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10);
}

/** Returns the multiples of a step within a range. @param {number} from @param {number} to @param {number} step */
export function ticks(from, to, step) {
  const first = Math.ceil(from / step);
  return Array(Math.max(0, Math.floor(to / step + 1e-9) - first + 1) || 0).fill(0).map((_, i) => (first + i) * step);
}
