// The parts of a split on the time bar of their take: a band for each, with a handle at either end.
import { byId, clamp, theme } from "../dom.js";
import { lastFrame } from "./frames.js";
import { Handles, stepKeys } from "./handles.js";
import { changePart, deletePart } from "./parts.js";
import { block, label } from "./pen.js";
import { rounded, typedTime } from "./recipe.js";
import { rows, snapReach } from "./time-chart.js";
/** @import { Transport } from "../transport.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Store } from "./store.js" */
/** @import { TimeChart } from "./time-chart.js" */
/** @import { Part, Preview } from "./types.js" */

const ends = /** @type {const} */ (["from", "to"]);

/** Returns the moment of a frame, as an end that leaves its part a frame at least. @param {Preview} preview @param {Part} part @param {number} side @param {number} frame */
function endAt({ sourceFps, sourceDuration }, part, side, frame) {
  const [least, most] = side ? [part.from + 1 / sourceFps, Infinity] : [0, part.to - 1 / sourceFps];
  return clamp(clamp(Math.round(frame) / sourceFps, least, most), 0, sourceDuration);
}

/** @param {Store} store @param {Transport} transport @param {TimeChart} chart @param {() => void} repaint @returns {(pen: Pen) => void} draws them */
export function partHandles(store, transport, chart, repaint) {
  /** A split is cut anew only when a drag ends. @type {{index: number, moment: number} | undefined} */
  let dragged;
  /** @param {number} index @param {(part: Part, preview: Preview) => number} moment */
  const setEnd = (index, moment) => changePart(store, index >> 1, (part, preview) => ({ [ends[index % 2]]: moment(part, preview) }));

  const handles = new Handles(byId("parts", HTMLElement), {
    keys: (index) => ({
      ...stepKeys("ArrowLeft", "ArrowRight", (frames) => setEnd(index, (part, preview) => endAt(preview, part, index % 2, part[ends[index % 2]] * preview.sourceFps + frames))),
      Delete: () => deletePart(store, index >> 1), Backspace: () => deletePart(store, index >> 1),
    }),
    type: (index, text) => setEnd(index, (_, preview) => typedTime(text, preview.sourceFps)),
    drag(index) {
      const { preview } = store, parts = preview.parts ?? [], part = parts[index >> 1], start = chart.timeX(part[ends[index % 2]] * preview.sourceFps);
      const others = parts.flatMap((other) => (other === part ? [] : ends.map((end) => other[end] * preview.sourceFps)));
      function cancel() {
        dragged = undefined;
        repaint();
      }
      return {
        move(event, dx) {
          const met = event.altKey ? undefined : others.find((frame) => Math.abs(chart.timeX(frame) - start - dx) < snapReach);
          dragged = { index, moment: endAt(preview, part, index % 2, met ?? chart.timeFrame(start + dx)) };
          transport.step(dragged.moment * preview.sourceFps - transport.frame);
          repaint();
        },
        end() {
          const moment = dragged?.moment;
          if (moment !== undefined) setEnd(index, () => moment).then(cancel);
        },
        cancel,
      };
    },
  });

  return (pen) => {
    const { preview } = store;
    handles.place((preview.parts ?? []).flatMap((part, i) => {
      const frames = ends.map((end, side) => (dragged?.index === 2 * i + side ? dragged.moment : part[end]) * preview.sourceFps);
      const y = rows.time[1] + (i % 2 ? 25 : 11), [left, right] = frames.map((frame) => clamp(chart.timeX(frame), ...chart.edges));
      block(pen, [left, y - 6.5, right, y + 6.5], theme.stage);
      block(pen, [left, y - 6.5, right, y + 6.5], theme.accent, 0.25);
      if (pen.measureText(part.name).width < right - left - 16) label(pen, part.name, (left + right) / 2, y + 0.5, theme.text);
      return frames.map((frame, side) => ({
        x: chart.timeX(frame), y, hidden: !chart.shows(frame), label: `${side ? "End" : "Start"} of ${part.name}`,
        value: rounded(frame, 1), min: 0, max: lastFrame(preview), text: `frame ${rounded(frame, 1)}`, tag: String(rounded(frame, 1)),
      }));
    }));
  };
}
