// Puts a model's shapes and images on the graphics card.
import { bytes, floats } from "../film.js";
import { rowLength } from "./shaders.js";
/** @import { Model, Shape } from "./types.js" */

/** Larger images are made this small, which is plenty for the view. */
const mostPixels = 2048;

/** Decodes a model's images. One that the browser cannot read is null. @param {Model} model */
export async function decodeImages({ images }) {
  const decoded = [], longest = (images?.length ?? 0) > 16 ? mostPixels / 4 : mostPixels;
  /** @type {ImageBitmapOptions} */
  const raw = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
  for (const image of images ?? []) {
    const whole = await createImageBitmap(new Blob([bytes(image)]), raw).catch(() => null), scale = whole ? longest / Math.max(whole.width, whole.height) : 1;
    if (!whole || scale >= 1) {
      decoded.push(whole);
      continue;
    }
    decoded.push(await createImageBitmap(whole, { ...raw, resizeWidth: Math.ceil(whole.width * scale), resizeHeight: Math.ceil(whole.height * scale), resizeQuality: "medium" }));
    whole.close();
  }
  return decoded;
}

/** Makes a texture that is a list of numbers, three or four to an entry. @param {WebGL2RenderingContext} gl @param {Float32Array} numbers @param {3 | 4} width */
export function listTexture(gl, numbers, width) {
  const texture = gl.createTexture(), rows = Math.ceil(numbers.length / width / rowLength), padded = new Float32Array(rows * rowLength * width);
  padded.set(numbers);
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, width === 3 ? gl.RGB32F : gl.RGBA32F, rowLength, rows, 0, width === 3 ? gl.RGB : gl.RGBA, gl.FLOAT, padded);
  for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
  return { texture, padded, rows };
}

/** @param {WebGL2RenderingContext} gl @param {Shape[]} shapes @param {(ImageBitmap | null)[]} images */
export function upload(gl, shapes, images) {
  const picture = (/** @type {TexImageSource} */ image) => {
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.SRGB8_ALPHA8, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.generateMipmap(gl.TEXTURE_2D);
    return texture;
  };
  const white = picture(new ImageData(new Uint8ClampedArray(4).fill(255), 1)), pictures = images.map((image) => image && picture(image));
  /** @type {Map<string, WebGLSampler>} */
  const samplers = new Map();
  const sampler = (/** @type {number[]} */ wrap, /** @type {boolean} */ blocky) => {
    const key = `${wrap} ${blocky}`, made = samplers.get(key) ?? gl.createSampler(), wraps = [gl.REPEAT, gl.CLAMP_TO_EDGE, gl.MIRRORED_REPEAT];
    [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T].forEach((axis, i) => gl.samplerParameteri(made, axis, wraps[wrap[i]]));
    gl.samplerParameteri(made, gl.TEXTURE_MAG_FILTER, blocky ? gl.NEAREST : gl.LINEAR);
    gl.samplerParameteri(made, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    samplers.set(key, made);
    return made;
  };
  // What a shape lacks: no normal, white, and all its weight on one bone.
  [[0, 0, 0, 0], [0, 0, 0, 0], [1, 1, 1, 1], [0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]].forEach((value, i) => gl.vertexAttrib4fv(i + 1, value));

  return shapes.map((shape) => {
    const layout = gl.createVertexArray(), positions = floats(shape.positions), vertices = positions.length / 3, triangles = bytes(shape.triangles);
    gl.bindVertexArray(layout);
    [positions, ...[shape.normals, shape.uvs, shape.colours, shape.pulls].map(floats)].forEach((numbers, first) => {
      const width = numbers.length / vertices;
      if (!width) return;
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, numbers, gl.STATIC_DRAW);
      for (let i = 0; 4 * i < width; i++) {
        gl.enableVertexAttribArray(first + i);
        gl.vertexAttribPointer(first + i, Math.min(width, 4), gl.FLOAT, false, 4 * width, 16 * i);
      }
    });
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, triangles, gl.STATIC_DRAW);
    const offsets = floats(shape.morphs), middle = [0, 0, 0, 1];
    positions.forEach((x, i) => (middle[i % 3] += x / vertices));
    return {
      ...shape, layout, vertices, middle, corners: triangles.length / 4,
      morphCount: offsets.length / vertices / 6, morphList: offsets.length ? listTexture(gl, offsets, 3).texture : white,
      pictures: shape.textures.map(({ image, wrap, blocky }) => ({ texture: pictures[image] ?? white, sampler: sampler(wrap, blocky), lost: pictures[image] === null })),
    };
  });
}
