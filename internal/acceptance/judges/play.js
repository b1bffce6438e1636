// Plays GLB and BVH files in three.js and reports the values it arrives at.

import { readFile } from "node:fs/promises";
import { AnimationMixer, BufferGeometry, Float32BufferAttribute, Group, LoopOnce, Mesh, MeshBasicMaterial, Vector3 } from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { BVHLoader } from "three/addons/loaders/BVHLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { serve } from "./serve.js";

/**
 * @typedef {import("three").Object3D} Object3D
 * @typedef {import("three").AnimationClip} AnimationClip
 * @typedef {{ node: number, property: "translation" | "rotation" | "scale" | "weights" | "vertices" }} Target
 * @typedef {{ name?: string, times: number[], targets: Target[] }} Query
 * @typedef {{ nodes: Object3D[], clips: AnimationClip[] }} Asset
 */

// Pictures and compressed meshes need a browser, and have no part in animation.
const noMaterials = () => ({ name: "no materials", loadMaterial: async () => new MeshBasicMaterial() });
const noDraco = {
  preload() {},
  /**
   * @param {ArrayBuffer} _data
   * @param {(geometry: BufferGeometry) => void} done
   */
  decodeDracoFile(_data, done) {
    done(new BufferGeometry().setAttribute("skinWeight", new Float32BufferAttribute([], 4)));
  },
};

/**
 * @param {string} path
 * @returns {Promise<Asset>}
 */
async function loadGLB(path) {
  const gltf = await new GLTFLoader()
    .register(noMaterials)
    .setDRACOLoader(/** @type {any} */ (noDraco))
    .setMeshoptDecoder(MeshoptDecoder)
    .parseAsync(new Uint8Array(await readFile(path)).buffer, "");
  return { nodes: await gltf.parser.getDependencies("node"), clips: gltf.animations };
}

/**
 * @param {string} path
 * @returns {Promise<Asset>}
 */
async function loadBVH(path) {
  const { skeleton, clip } = new BVHLoader().parse(await readFile(path, "utf8"));
  // Track names cannot hold every character of a joint's name, so bind by identity.
  for (const track of clip.tracks) {
    const dot = track.name.lastIndexOf(".");
    track.name = skeleton.getBoneByName(track.name.slice(0, dot))?.uuid + track.name.slice(dot);
  }
  return { nodes: skeleton.bones, clips: [clip] };
}

/**
 * @param {Mesh} mesh
 * @returns {number[]} its vertices in the world, morphed and skinned
 */
function worldVertices(mesh) {
  const point = new Vector3();
  const count = mesh.geometry.getAttribute("position")?.count ?? 0;
  return Array.from({ length: count }, (_, i) => mesh.localToWorld(mesh.getVertexPosition(i, point)).toArray()).flat();
}

/**
 * @param {Object3D} node
 * @param {Target["property"]} property
 * @returns {number[]}
 */
function read(node, property) {
  switch (property) {
    case "translation":
      return node.position.toArray();
    case "rotation":
      return node.quaternion.toArray();
    case "scale":
      return node.scale.toArray();
    case "weights": {
      // A mesh of several primitives becomes a group of meshes.
      const mesh = [node, ...node.children].find((object) => object instanceof Mesh);
      return [...(mesh?.morphTargetInfluences ?? [])];
    }
    case "vertices":
      return [node, ...node.children].filter((object) => object instanceof Mesh).flatMap(worldVertices);
  }
}

/**
 * @param {{ path: string, clips: Query[] }} job
 * @returns {Promise<number[][][][]>} values by clip, time and target
 */
async function play({ path, clips: queries }) {
  const { nodes, clips } = await (path.endsWith(".bvh") ? loadBVH(path) : loadGLB(path));
  const root = new Group();
  for (const node of nodes.filter(({ parent }) => !parent || !nodes.includes(parent))) {
    root.add(node);
  }
  const mixer = new AnimationMixer(root);
  return queries.map(({ name, times, targets }, i) => {
    mixer.stopAllAction();
    if (name && clips[i]?.name !== name) {
      throw new Error(`clip ${i} is not named ${name}`);
    }
    const action = mixer.clipAction(clips[i]);
    if (!action) {
      throw new Error(`no clip ${i}`);
    }
    action.setLoop(LoopOnce, 1).play();
    return times.map((time) => {
      action.time = time;
      mixer.update(0);
      root.updateMatrixWorld(true);
      return targets.map(({ node, property }) => read(nodes[node], property));
    });
  });
}

await serve(play);
