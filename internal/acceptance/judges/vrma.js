// Plays VRMA files in three-vrm and reports the values it arrives at.

import { readFile } from "node:fs/promises";
import { VRMAnimationLoaderPlugin } from "@pixiv/three-vrm-animation";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { serve } from "./serve.js";

/**
 * @param {{ path: string, times: number[] }} job
 * @returns {Promise<number[][]>} at each time, the weight of the expression "aa" and then the rotation of the hips
 */
async function play({ path, times }) {
  const gltf = await new GLTFLoader()
    .register((parser) => new VRMAnimationLoaderPlugin(parser))
    .parseAsync(new Uint8Array(await readFile(path)).buffer, "");
  const [{ expressionTracks, humanoidTracks }] = gltf.userData.vrmAnimations;
  const players = [expressionTracks.preset.get("aa"), humanoidTracks.rotation.get("hips")].map((track) => track.createInterpolant());
  return times.map((time) => players.flatMap((player) => [...player.evaluate(time)]));
}

await serve(play);
