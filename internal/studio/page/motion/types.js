// What the server sends and takes. The Go types of the same names say what each field means.
// Times are in seconds.

/**
 * One span's shape, as a recipe has it.
 * @typedef {{profile?: number[], ease?: string, accel?: number, "accel-gain"?: number, time?: number, distance?: number}} Shape
 *
 * One clip's recipe. Members that the page has no control for pass through.
 * @typedef {{
 *   trim?: string, reverse?: boolean, speed?: number | string, duration?: string, fps?: number | string, along?: string, model?: string,
 *   "keep-rest-frame"?: boolean, "ground-speed"?: number, hold?: string[], on?: number, cycle?: string, loop?: boolean, repeat?: number, "root-motion"?: string,
 *   profile?: number[], ease?: string, accel?: number[], "accel-gain"?: number, spans?: Shape[], ramp?: string[], pin?: string[],
 * }} Recipe
 *
 * The settings of the whole file, of which others pass through too.
 * @typedef {{clip?: string[], split?: string[], "split-from"?: string, together?: boolean, "keep-rest-frame"?: boolean}} FileRecipe
 *
 * @typedef {{file: FileRecipe, clips: Recipe[]}} State
 * @typedef {{name: string, keys: number, pick: string, timed: boolean, take: boolean, from: number}} ListedClip
 * @typedef {{
 *   file: string, format: string, flat: boolean, framed: boolean, output: string, recipeOut: string, warnings: string[] | null,
 *   clips: ListedClip[], eases: string[], state: State,
 * }} Session
 *
 * @typedef {{name: string, along: string, parent: number, bone: boolean, lone: boolean, side: string}} Joint
 * @typedef {{count: number, duration: number, positions: string, rotations: string, reel?: import("./view/types.js").PackedReel}} PackedFilm
 * @typedef {{joints: Joint[], subject: string, body: number, low: number[], high: number[], film: PackedFilm}} Scene
 *
 * @typedef {{source: number, output: number}} Pin
 * @typedef {{source: number, rate: number}} RampPoint
 * @typedef {{source: number, length: number}} Hold
 * @typedef {{name: string, from: number, to: number}} Part
 * @typedef {{turn: number[], shift: number[]}} Stride
 * @typedef {{gap: number, unit: string, strides: Stride[] | null, joints: number[], places: number[]}} Seam
 * @typedef {{
 *   duration: number, fps: number, source: number[], covered: number[], film: PackedFilm | null,
 *   original: number[], ruler: string, sourceFps: number, unit: string, trail: number,
 *   kept: number[], sourceDuration: number, counted: boolean, pins: Pin[], ramp: RampPoint[], curves: number[][], accelRange: number[],
 *   lead: number, paces: number[], keys: number[] | null, holds: (Hold & Pin)[], parts: Part[] | null, seam: Seam | null,
 *   command: string, needsRecipe: boolean, warnings: string[] | null,
 * }} Preview
 *
 * Changes a copy of a clip's recipe, given its preview. It may return a note for the status line.
 * @typedef {(recipe: Recipe, preview: Preview) => string | void | Promise<string | void>} Change
 */
export {};
