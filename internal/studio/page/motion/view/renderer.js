// Draws a model in WebGL 2, with silhouettes of other moments and a shadow on the floor.
import { floats } from "../film.js";
import { rgb } from "./bones.js";
import { gateOf, matricesOf } from "./eye.js";
import { mostMorphs, programs, rowLength } from "./shaders.js";
import { listTexture, upload } from "./upload.js";
import { cross, dot } from "./vectors.js";
/** @import { Eye } from "./eye.js" */
/** @import { Program } from "./shaders.js" */
/** @import { Layer, Model, ModelPoses, Piece, Pose, Room } from "./types.js" */

/** Past either of these, a model is drawn for the main pose and the ghost only. */
const heavyTriangles = 250_000, heavyPieces = 400;

export class Renderer {
  #gl;
  #programs;
  #shapes;
  #pieces;
  #places;
  #binds;
  #bones;

  /** @param {WebGL2RenderingContext} gl @param {Model} model @param {(ImageBitmap | null)[]} images */
  constructor(gl, model, images) {
    this.#gl = gl;
    this.#programs = programs(gl);
    this.#shapes = upload(gl, model.shapes ?? [], images);
    this.#pieces = model.pieces ?? [];
    this.#places = model.bones ?? [];
    this.#binds = floats(model.binds);
    gl.activeTexture(gl.TEXTURE3);
    this.#bones = listTexture(gl, this.#binds, 4);
    if (gl.getError()) throw new Error("the graphics card has no room for it");
    this.heavy = this.#pieces.length > heavyPieces || this.#pieces.reduce((sum, piece) => sum + this.#shapes[piece.shape].corners / 3, 0) > heavyTriangles;
  }

  /**
   * Silhouettes lie over the scenery and under what moves, so that the main pose stays clear.
   * @param {Eye} eye @param {ModelPoses} reel @param {number} seconds @param {Layer[]} layers
   * @param {{dark: boolean, room?: Room}} setting A room has a shadow on its floor, scenery in front of it is cut away, and what moves shows through the rest.
   */
  draw(eye, reel, seconds, layers, { dark, room }) {
    const gl = this.#gl, { drawingBufferWidth: width, drawingBufferHeight: height } = gl, { lit, flat } = this.#programs;
    const { view, projection } = matricesOf(eye, width, height), [across, down] = gateOf(eye, width, height).map(Math.round), pose = reel.pose(seconds);
    gl.viewport(0, 0, width, height);
    gl.disable(gl.SCISSOR_TEST);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.scissor((width - across) >> 1, (height - down) >> 1, across, down);
    for (const feature of [gl.SCISSOR_TEST, gl.DEPTH_TEST, gl.BLEND, gl.STENCIL_TEST]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE);

    const floor = room?.low[1], corner = room?.low.map((x, i) => (eye.back[i] > 0 ? room.high[i] : x));
    const cutaway = corner ? 0.98 * (dot(eye.at, eye.back) - dot(corner, eye.back)) : -1e30, moving = new Set(this.#pieces.filter((piece) => this.#moves(piece, reel)));
    let passes = 0;
    /** @param {Program} program @param {Piece[]} pieces @param {Pose} posed @param {number[]} ink @param {number[]} [seen] */
    const pass = (program, pieces, posed, ink, seen = view) => {
      gl.useProgram(program.program);
      gl.uniformMatrix4fv(program.at.view, true, seen);
      gl.uniformMatrix4fv(program.at.projection, true, projection);
      gl.uniform4fv(program.at.ink, ink);
      gl.uniform1i(program.at.parallel, Number(eye.parallel));
      gl.stencilFunc(program === flat ? gl.NOTEQUAL : gl.ALWAYS, ++passes, 255); // a silhouette inks each pixel once
      for (const piece of pieces.filter(({ visible }) => posed.values[visible] > 0)) {
        gl.uniform1f(program.at.cutaway, moving.has(piece) ? -1e30 : cutaway);
        this.#drawPiece(program, piece, posed.values);
      }
    };
    const movers = [...moving], edge = dark ? [0.55, 0.6, 0.7, 0.3] : [0.02, 0.02, 0.04, 0.4];
    const solid = this.#pieces.filter((piece) => !this.#isClear(piece, pose.values)), clear = this.#pieces.filter((piece) => this.#isClear(piece, pose.values));

    this.#place(pose);
    gl.depthMask(false);
    if (floor !== undefined && eye.at[1] > floor && !this.heavy) {
      pass(flat, solid, pose, [0, 0, 0.02, dark ? 0.38 : 0.11], view.map((x, i) => (i % 4 === 1 ? 0 : i % 4 === 3 ? x + view[i - 2] * floor : x)));
    }
    gl.depthMask(true);
    pass(lit, solid.filter((piece) => !moving.has(piece)), pose, edge);
    gl.depthMask(false);
    if (room && movers.length > 0 && solid.some((piece) => !moving.has(piece))) {
      gl.depthFunc(gl.GREATER);
      pass(flat, movers, pose, [0.2, 0.5, 1, 0.4]);
      gl.depthFunc(gl.LEQUAL);
    }
    for (const { reel: its = reel, seconds: then, colour = "", alpha } of layers) {
      const other = its.pose(then);
      this.#place(other);
      pass(flat, movers, other, [...rgb(colour).map((x) => x / 255), alpha]);
    }
    if (layers.length > 0) this.#place(pose);
    gl.depthMask(true);
    pass(lit, solid.filter((piece) => moving.has(piece)), pose, edge);
    gl.depthMask(false);
    const depths = new Map(clear.map((piece) => [piece, dot(this.#middle(piece), eye.back)]));
    pass(lit, clear.sort((a, b) => Number(depths.get(a)) - Number(depths.get(b))), pose, [0, 0, 0, 0]);
  }

  /** @param {Piece} piece @param {ModelPoses} reel */
  #moves({ shape, bone, bones, weights }, reel) {
    for (let i = 0; i < bones; i++) if (reel.places.has(this.#places[bone + i])) return true;
    for (let i = 0; i < this.#shapes[shape].morphCount; i++) if (reel.values.has(weights + i)) return true;
    return false;
  }

  /** @param {Piece} piece @param {Float32Array} values */
  #isClear(piece, values) {
    const { blends, fades, paint } = this.#shapes[piece.shape];
    return blends || (fades && values[paint + 3] < 0.999);
  }

  /** Returns the three rows of a bone's matrix, as last placed. @param {number} bone */
  #rows(bone) { return [0, 4, 8].map((row) => [...this.#bones.padded.subarray(12 * bone + row, 12 * bone + row + 4)]); }

  /** @param {Piece} piece */
  #middle({ shape, bone }) { return this.#rows(bone).map((row) => dot(row, this.#shapes[shape].middle) + row[3]); }

  /** Gives the card each bone's matrix in a pose. @param {Pose} pose */
  #place({ matrices }) {
    const gl = this.#gl, { padded, rows } = this.#bones, binds = this.#binds;
    this.#places.forEach((place, bone) => {
      for (let i = 0; i < 12; i++) {
        const row = 12 * place + (i & 12), column = 12 * bone + (i & 3);
        padded[12 * bone + i] = matrices[row] * binds[column] + matrices[row + 1] * binds[column + 4] + matrices[row + 2] * binds[column + 8] + (i % 4 === 3 ? matrices[row + 3] : 0);
      }
    });
    gl.activeTexture(gl.TEXTURE3);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, Math.min(rowLength, 3 * this.#places.length), rows, gl.RGBA, gl.FLOAT, padded);
  }

  /** @param {Program} program @param {Piece} piece @param {Float32Array} values */
  #drawPiece(program, piece, values) {
    const gl = this.#gl, { at } = program, shape = this.#shapes[piece.shape], isFlat = program === this.#programs.flat;
    const paint = values.subarray(shape.paint), [u, v, wide, tall, angle, cutoff] = paint.subarray(7, 13), [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    gl.uniform4fv(at.paint, paint, 0, 4);
    gl.uniform3fv(at.glow, paint, 4, 3);
    gl.uniformMatrix3fv(at.mapping, true, [cos * wide, sin * tall, u, -sin * wide, cos * tall, v, 0, 0, 1]);
    gl.uniform1f(at.cutoff, isFlat && this.#isClear(piece, values) ? 0.3 : cutoff);
    gl.uniform1f(at.blends, Number(shape.blends));
    gl.uniform1f(at.fades, shape.fades ? paint[3] : 1);
    gl.uniform1i(at.unlit, Number(shape.unlit));
    gl.uniform1i(at.glows, Number(paint[4] + paint[5] + paint[6] > 0 && !shape.pictures[1].lost));
    gl.uniform1i(at.firstBone, piece.bone);
    gl.uniform1i(at.vertexCount, shape.vertices);
    const weights = [...values.subarray(piece.weights, piece.weights + shape.morphCount).entries()].filter(([, weight]) => weight)
      .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, mostMorphs);
    gl.uniform1i(at.morphCount, weights.length);
    if (weights.length > 0) gl.uniform2fv(at.morphWeights, weights.flat());
    [...shape.pictures, { texture: shape.morphList, sampler: null }].forEach(({ texture, sampler }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.bindSampler(unit, sampler);
    });
    let mirrored = true;
    for (let i = 0; mirrored && i < piece.bones; i++) {
      const [x, y, z] = this.#rows(piece.bone + i);
      mirrored = dot(x, cross(y, z)) < 0;
    }
    gl.frontFace(mirrored ? gl.CW : gl.CCW);
    gl[shape.twoSided ? "disable" : "enable"](gl.CULL_FACE);
    gl.bindVertexArray(shape.layout);
    gl.drawElements(gl.TRIANGLES, shape.corners, gl.UNSIGNED_INT, 0);
  }
}
