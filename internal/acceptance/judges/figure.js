// Plays two GLBs side by side in three.js, and measures how far apart their points come.

import { readFile } from "node:fs/promises";
import { AnimationMixer, Box3, LoopOnce, Mesh, MeshBasicMaterial, Vector3 } from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/**
 * @typedef {import("three").Object3D} Object3D
 * @typedef {import("three").AnimationClip} AnimationClip
 * @typedef {{ scene: Object3D, mixer: AnimationMixer, clips: AnimationClip[], sizes: number[] }} Figure
 */

/** The moments tested in each interval between the keys of either file. */
const SAMPLES = 4;
/** How far from a node its six points are in a file without meshes, as a share of the figure's size. */
const ARM = 0.02;

/**
 * Starts a clip, and returns what poses it at a time.
 * @param {Figure} figure
 * @param {AnimationClip | undefined} clip none leaves the nodes at rest
 * @returns {(time: number) => void}
 */
function start({ scene, mixer }, clip) {
  mixer.stopAllAction();
  const action = clip && mixer.clipAction(clip)?.setLoop(LoopOnce, 1).play();
  return (time) => {
    if (action) {
      action.time = time;
      mixer.update(0);
    }
    scene.updateMatrixWorld(true);
  };
}

/**
 * Returns the nodes that a clip drives, and those below them.
 * @param {Object3D} scene
 * @param {AnimationClip} clip
 * @returns {Object3D[]}
 */
function moving(scene, clip) {
  /** @type {Set<Object3D>} */
  const nodes = new Set();
  for (const { name } of clip.tracks) {
    scene.getObjectByName(name.slice(0, name.lastIndexOf(".")))?.traverse((node) => nodes.add(node));
  }
  return [...nodes];
}

/**
 * Reads a GLB. The size of each clip is the diagonal of the box around its moving nodes at the start.
 * @param {string} path
 * @returns {Promise<Figure>}
 */
export async function figureOf(path) {
  const { scene, animations: clips } = await new GLTFLoader()
    .register(() => ({ name: "no materials", loadMaterial: async () => new MeshBasicMaterial() }))
    .setMeshoptDecoder(MeshoptDecoder)
    .parseAsync(new Uint8Array(await readFile(path)).buffer, "");
  /** @type {Figure} */
  const figure = { scene, clips, mixer: new AnimationMixer(scene), sizes: [] };
  figure.sizes = clips.map((clip) => {
    start(figure, clip)(0);
    const origins = moving(scene, clip).map((node) => node.getWorldPosition(new Vector3()));
    return new Box3().setFromPoints(origins).getSize(new Vector3()).length();
  });
  return figure;
}

/**
 * Returns a node's origin, and the six points at a distance on its axes, in its own frame.
 * @param {Object3D} node
 * @param {number} distance in the world, as the node is now; 0 for the origin alone
 * @param {number} peak the largest scale that it ever has in the world
 * @returns {Vector3[]}
 */
function pointsAround(node, distance, peak) {
  const points = [new Vector3()];
  for (let axis = 0; axis < 3 && distance > 0 && peak > 0; axis++) {
    // One that has yet to appear is taken at its largest.
    const scale = new Vector3().setFromMatrixColumn(node.matrixWorld, axis).length();
    const arm = new Vector3().setComponent(axis, distance / (scale < 0.01 * peak ? peak : scale));
    points.push(arm, arm.clone().negate());
  }
  return points;
}

/**
 * Returns, for each clip, the farthest that a point of the result is from the source's. The points are
 * origins and vertices, or without meshes those around each node. Nodes and clips are matched by name.
 * @param {Figure} source
 * @param {Figure} result
 * @returns {number[]}
 */
export function drift(source, result) {
  /** @type {(node: Object3D) => Object3D} */
  const twinOf = (node) => {
    const twin = result.scene.getObjectByName(node.name);
    if (!twin) {
      throw new Error(`the result has lost the node ${node.name}`);
    }
    return twin;
  };
  const meshes = source.scene.getObjectsByProperty("isMesh", true).filter((node) => node instanceof Mesh);
  const twins = meshes.map((mesh) => /** @type {Mesh} */ (twinOf(mesh)));
  const [a, b] = [new Vector3(), new Vector3()];
  return source.clips.map((clip, c) => {
    const other = result.clips.find(({ name }) => name === clip.name);
    const [want, got] = [start(source, clip), start(result, other)];
    const keys = [...new Set([...clip.tracks, ...(other?.tracks ?? [])].flatMap(({ times }) => [...times]))].sort((x, y) => x - y);
    const moved = moving(source.scene, clip);
    const peaks = moved.map(() => 0);
    for (const key of keys) {
      want(key);
      moved.forEach((node, n) => (peaks[n] = Math.max(peaks[n], node.matrixWorld.getMaxScaleOnAxis())));
    }
    want(0);
    const arm = meshes.length > 0 ? 0 : ARM * source.sizes[c];
    const nodes = moved.map((node, n) => ({ node, twin: twinOf(node), points: pointsAround(node, arm, peaks[n]) }));
    let worst = 0;
    keys.forEach((key, k) => {
      for (let i = 0; i < SAMPLES; i++) {
        const time = key + (((keys[k + 1] ?? key) - key) * i) / SAMPLES;
        want(time);
        got(time);
        for (const { node, twin, points } of nodes) {
          for (const point of points) {
            worst = Math.max(worst, a.copy(point).applyMatrix4(node.matrixWorld).distanceTo(b.copy(point).applyMatrix4(twin.matrixWorld)));
          }
        }
        meshes.forEach((mesh, m) => {
          for (let v = 0; v < mesh.geometry.attributes.position.count; v++) {
            mesh.getVertexPosition(v, a).applyMatrix4(mesh.matrixWorld);
            worst = Math.max(worst, twins[m].getVertexPosition(v, b).applyMatrix4(twins[m].matrixWorld).distanceTo(a));
          }
        });
      }
    });
    return worst;
  });
}
