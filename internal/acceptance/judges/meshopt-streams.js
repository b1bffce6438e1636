// Compresses numbers with meshoptimizer, and says what its own decoder makes of them.

import { Buffer } from "node:buffer";
import { MeshoptDecoder, MeshoptEncoder } from "meshoptimizer";
import { serve } from "./serve.js";

/**
 * @typedef {object} Job
 * @property {string} data bytes in base64: the elements, or the floats to filter
 * @property {number} count
 * @property {number} stride
 * @property {number} version of the bitstream
 * @property {number} level of effort, which decides the modes that are tried
 * @property {"NONE" | "QUATERNION" | "EXPONENTIAL" | "OCTAHEDRAL" | "COLOR"} filter
 * @property {number} bits that the filter keeps
 */

const filters = {
  QUATERNION: MeshoptEncoder.encodeFilterQuat,
  EXPONENTIAL: MeshoptEncoder.encodeFilterExp,
  OCTAHEDRAL: MeshoptEncoder.encodeFilterOct,
  COLOR: MeshoptEncoder.encodeFilterColor,
};

/** @param {Job} job */
async function roundTrip({ data, count, stride, version, level, filter, bits }) {
  const bytes = new Uint8Array(Buffer.from(data, "base64"));
  const elements = filter === "NONE" ? bytes : filters[filter](new Float32Array(bytes.buffer), count, stride, bits);
  const stream = MeshoptEncoder.encodeVertexBufferLevel(elements, count, stride, level, version);
  const decoded = Buffer.alloc(count * stride);
  MeshoptDecoder.decodeGltfBuffer(decoded, count, stride, stream, "ATTRIBUTES", filter);
  return { stream: Buffer.from(stream).toString("base64"), decoded: decoded.toString("base64") };
}

await Promise.all([MeshoptEncoder.ready, MeshoptDecoder.ready]);
await serve(roundTrip);
