// The drawing, with its skeletons and the camera's rectangle over it.
import { byId, onKeys, painter } from "../dom.js";
import { skeletonPoints } from "./points.js";
import { Viewport } from "./viewport.js";
/** @import { Store } from "./store.js" */
/** @import { Point } from "./types.js" */

// These lie on the artist's colours, and so do not follow the colour scheme.
const paper = "#fff", bone = "#c85a00", folded = "#d0142c", shot = "#0b8568";

/** @param {Store} store */
export function stage(store) {
  const canvas = byId("drawing", HTMLCanvasElement), repaint = painter(canvas, paint);
  const viewport = new Viewport(canvas, repaint), placePoints = skeletonPoints(store, viewport);

  /** @param {CanvasRenderingContext2D} pen */
  function paint(pen) {
    const { view, picture, look } = store, [left, top, width, height] = view.canvas;
    const [x, y] = viewport.toStage([left, top]), { scale } = viewport;
    pen.fillStyle = paper;
    pen.fillRect(x + 1, y + 1, width * scale - 2, height * scale - 2); // or it would show as a fringe
    if (picture.naturalWidth) pen.drawImage(picture, x, y, width * scale, height * scale);

    /** @param {Point[][]} lines @param {string} colour @param {number} weight @param {number[]} [dashes] */
    function trace(lines, colour, weight, dashes = []) {
      pen.beginPath();
      for (const line of lines) line.forEach((point, i) => pen[i ? "lineTo" : "moveTo"](...viewport.toStage(point)));
      Object.assign(pen, { strokeStyle: "#fff8", lineWidth: weight + 1.5 }).setLineDash([]);
      pen.stroke();
      Object.assign(pen, { strokeStyle: colour, lineWidth: weight }).setLineDash(dashes);
      pen.stroke();
    }

    const bare = look.camera || look.playing, poses = bare || !look.skeletons ? [] : view.poses;
    if (view.framed && !look.camera) trace([[...view.framed, view.framed[0]]], shot, 1.5);
    const notes = [`Frame ${view.frame}`];
    for (const { track, lines: [core, plus, minus] } of poses) {
      const folds = view.rows.find((row) => row.track === track)?.folds.some(([first, last]) => first <= view.frame && view.frame <= last);
      trace([plus, minus, ...core.map((joint, i) => [plus[i], joint, minus[i]])], folds ? folded : bone, 1, [4, 3]);
      trace([core], folds ? folded : bone, 2);
      if (folds) notes.push(`${track} folds here`);
    }
    const here = view.rows.filter((row) => row.frames.includes(view.frame)).map((row) => `${row.track}.${view.frame}`);
    byId("moment", HTMLElement).textContent = [...notes, ...(look.playing ? [] : here)].join(" · ");
    placePoints(poses);
  }

  const fit = (byId("fit", HTMLButtonElement).onclick = () => {
    const { canvas: [left, top, width, height], poses, framed } = store.view;
    viewport.fit([[left, top], [left + width, top + height], ...poses.flatMap((pose) => pose.lines.flat()), ...(framed ?? [])]);
  });
  onKeys(document, { f: fit });
  fit();
  store.watch(repaint);
}
