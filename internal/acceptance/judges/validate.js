// Lists the errors that the Khronos validator finds in each glTF file.

import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import validator from "gltf-validator";
import { serve } from "./serve.js";

const ERROR = 0;

/** @param {string} path */
async function validate(path) {
  const report = await validator.validateBytes(new Uint8Array(await readFile(path)), {
    maxIssues: 0,
    writeTimestamp: false,
    externalResourceFunction: async (uri) =>
      new Uint8Array(await readFile(join(dirname(path), decodeURIComponent(uri)))),
  });
  return report.issues.messages.filter(({ severity }) => severity === ERROR);
}

await serve(validate);
