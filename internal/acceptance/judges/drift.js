// Reports how far the points of one GLB stray from those of another in three.js, clip by clip.

import { drift, figureOf } from "./figure.js";
import { serve } from "./serve.js";

/** @param {{ source: string, result: string }} job */
async function measure({ source, result }) {
  return drift(await figureOf(source), await figureOf(result));
}

await serve(measure);
