// What the page and the server say to each other. Places are in the drawing's user units.

/**
 * @typedef {[number, number]} Point
 * @typedef {{track: string, frame: number}} Mark a key or a control frame
 * @typedef {{rigid: boolean, interp: string}} Curves
 * @typedef {Curves & {line: number, point: number, to: Point}} PointDrag
 * @typedef {Mark & {do: "move" | "copy" | "delete" | "drag", to?: number, drag?: PointDrag}} Edit
 * @typedef {Curves & {edits: Edit[]}} State
 * @typedef {{file: string, output: string, state: State}} Session
 * @typedef {{track: string, kind: "key" | "skeleton" | "camera", frames: number[], folds: [number, number][]}} Row
 */

/**
 * @typedef {object} View one frame of a state
 * @property {number} frame
 * @property {number} first
 * @property {number} last
 * @property {number} fps
 * @property {[number, number, number, number]} canvas left, top, width and height
 * @property {string} picture an SVG of the canvas, in base 64
 * @property {{track: string, lines: Point[][]}[]} poses each skeleton's core and two boundaries
 * @property {Point[] | null} framed the corners of the camera's rectangle
 * @property {Row[]} rows
 * @property {string} command
 * @property {string[]} warnings
 */

export {};
