// What the server sends for the view. The Go types of the same names say what each field means.

/**
 * @typedef {{image: number, wrap: number[], blocky: boolean}} Texture
 * @typedef {Record<"triangles" | "positions" | "normals" | "uvs" | "colours" | "pulls" | "morphs", string | null> & {
 *   paint: number, textures: Texture[], blends: boolean, fades: boolean, twoSided: boolean, unlit: boolean,
 * }} Shape
 * @typedef {{shape: number, bone: number, bones: number, weights: number, visible: number}} Piece
 * @typedef {{name: string, place: number, target: number, lens: number, sideways: boolean, parallel: boolean}} FileCamera
 * @typedef {{text: string, canvas: number[], moves: boolean, whole: boolean}} Art
 * @typedef {{
 *   shapes: Shape[] | null, pieces: Piece[] | null, bones: number[] | null, binds: string | null, images: string[] | null,
 *   cameras: FileCamera[] | null, art: Art | null, notes: string[] | null, partial: boolean,
 * }} Model
 *
 * @typedef {{times: number[], still: string, samples: string | null, places: number[], values: number[], matrices: number}} PackedReel
 * @typedef {{low: number[], high: number[], body: number}} Room
 *
 * Twelve numbers, row by row, for each place; and the values.
 * @typedef {{matrices: Float32Array, values: Float32Array}} Pose
 *
 * @typedef {Pick<import("../film.js").Film, "position" | "rotation">} FigurePoses
 * @typedef {Pick<import("./reel.js").Reel, "pose" | "places" | "values">} ModelPoses
 *
 * A moment to draw. One with a colour is the ghost or an onion skin.
 * @typedef {{film: FigurePoses, reel?: ModelPoses, seconds: number, source: number, strides: number, colour?: string, alpha: number, skin: number}} Layer
 */
export {};
