// Fills a compressed glTF's fallback buffers by meshoptimizer's decoder, so that
// a reader that knows nothing of compression can check it.

import { Buffer } from "node:buffer";
import { readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { MeshoptDecoder } from "meshoptimizer";
import { serve } from "./serve.js";

/**
 * @param {{ input: string, output: string }} job the output is a .gltf that needs no other file
 * @returns {Promise<number>} how many views were compressed
 */
async function unpack({ input, output }) {
  const file = await readFile(input);
  const isGLB = file.toString("latin1", 0, 4) === "glTF";
  const end = isGLB ? 20 + file.readUInt32LE(12) : file.length;
  const gltf = JSON.parse(file.toString("utf8", isGLB ? 20 : 0, end));
  /** @param {string} uri */
  const load = async (uri) =>
    uri.startsWith("data:") ? Buffer.from(uri.split(",")[1], "base64") : readFile(join(dirname(input), decodeURIComponent(uri)));
  /** @param {Buffer} data */
  const embed = (data, type = "application/octet-stream") => `data:${type};base64,${data.toString("base64")}`;

  /** @type {Buffer[]} */
  const buffers = [];
  for (const [i, { uri, byteLength }] of gltf.buffers.entries()) {
    buffers.push(uri ? await load(uri) : isGLB && i === 0 ? file.subarray(end + 8) : Buffer.alloc(byteLength));
  }
  let compressed = 0;
  for (const view of gltf.bufferViews) {
    const packed = view.extensions?.KHR_meshopt_compression ?? view.extensions?.EXT_meshopt_compression;
    if (packed) {
      const source = buffers[packed.buffer].subarray(packed.byteOffset).subarray(0, packed.byteLength);
      const target = buffers[view.buffer].subarray(view.byteOffset).subarray(0, view.byteLength);
      MeshoptDecoder.decodeGltfBuffer(target, packed.count, packed.byteStride, source, packed.mode, packed.filter);
      compressed++;
    }
  }
  buffers.forEach((data, i) => (gltf.buffers[i].uri = embed(data)));
  for (const image of gltf.images ?? []) {
    if (image.uri) {
      const data = await load(image.uri);
      image.uri = embed(data, data.toString("latin1", 1, 4) === "PNG" ? "image/png" : "image/jpeg");
    }
  }
  await writeFile(output, JSON.stringify(gltf));
  return compressed;
}

await MeshoptDecoder.ready;
await serve(unpack);
