// The timeline: a row of marks for each track, which are moved, copied and deleted.
import { byId, clamp, element, onDrag, onKeys, pointIn } from "../dom.js";
/** @import { Store } from "./store.js" */
/** @import { Edit, Mark, Row } from "./types.js" */

/** The least pixels to a frame, and the most to the whole; a longer timeline scrolls. */
const frameWidth = 6, mostWidth = 30_000;

/**
 * @param {Store} store
 * @param {(frame: number) => void} goTo pauses on a frame
 */
export function timeline(store, goTo) {
  const lanes = byId("lanes", HTMLElement), rows = byId("rows", HTMLElement), now = element("span", { id: "now" });
  const [moveButton, copyButton, deleteButton] = ["move-mark", "copy-mark", "delete-mark"].map((id) => byId(id, HTMLButtonElement));
  /** @type {Map<EventTarget | null, Mark>} */
  const marks = new Map();
  /** @type {Mark | undefined} */
  let chosen;
  /** The frames at the two edges, which hold still during a drag. */
  let low = 0, high = 1, dragging = false, drawn = "";

  /** @param {HTMLElement} item @param {number} frame @param {number} [last] */
  function place(item, frame, last = frame) {
    item.style.setProperty("--at", String((frame - low) / (high - low)));
    item.style.setProperty("--long", String((last - frame) / (high - low)));
    return item;
  }

  /** @param {Row} row */
  function lane({ track, kind, frames, folds }) {
    const title = "The skeleton folds on its way through these frames. Pose it here, or try rigid bones.";
    return element("div", { class: `row ${kind}`, role: "group", "aria-label": track },
      place(element("div", { class: "bar" }), frames[0], frames.at(-1)),
      ...folds.map(([first, last]) => place(element("div", { class: "bar fold", title }), first - 0.5, last + 0.5)),
      ...frames.map((frame) => {
        const mark = element("div", { class: "mark", tabindex: 0, role: "slider", title: `${track}.${frame}`, "aria-label": track, "aria-valuenow": frame, "aria-valuemax": Math.ceil(high) });
        marks.set(mark, { track, frame });
        return place(mark, frame);
      }));
  }

  function ticks() {
    const least = (40 * (high - low)) / lanes.clientWidth, power = 10 ** Math.max(Math.floor(Math.log10(least)), 0);
    const step = power * ([1, 2, 5].find((n) => n * power >= least) ?? 10), first = Math.max(Math.ceil((low + 0.5) / step), 0);
    return Array.from({ length: Math.floor((high - least / 3) / step) - first + 1 }, (_, i) => place(element("span", {}, String((first + i) * step)), (first + i) * step));
  }

  function draw() {
    const { view } = store, focused = rows.contains(document.activeElement);
    if (!dragging) {
      const first = Math.min(...view.rows.map((row) => row.frames[0])), last = Math.max(...view.rows.map((row) => row.frames.at(-1) ?? 0));
      const room = Math.max((last - first) / 8, 5); // to drag a mark into
      [low, high] = [Math.max(first - room, -room / 5), last + room];
      lanes.style.minWidth = `${Math.min((high - low) * frameWidth, mostWidth)}px`;
    }
    const layout = JSON.stringify([view.rows, low, high, lanes.clientWidth]);
    if (layout !== drawn) {
      drawn = layout;
      marks.clear();
      byId("names", HTMLElement).replaceChildren(...view.rows.map((row) => element("p", { class: row.kind, title: row.track }, row.track)));
      byId("ruler", HTMLElement).replaceChildren(...ticks(), now);
      rows.replaceChildren(...view.rows.map(lane));
    }
    place(byId("film", HTMLElement), view.first, view.last);
    place(byId("playhead", HTMLElement), view.frame);
    if (place(now, view.frame).textContent !== String(view.frame)) {
      now.textContent = String(view.frame);
      if (!dragging) revealPlayhead();
    }
    if (!showChosen(focused) && focused) byId("drawing", HTMLElement).focus();
  }

  function revealPlayhead() {
    const scroller = byId("timeline", HTMLElement), margin = 16, x = now.offsetLeft;
    const width = scroller.clientWidth - byId("names", HTMLElement).offsetWidth;
    scroller.scrollLeft = clamp(scroller.scrollLeft, x + margin - width, x - margin);
  }

  /** Returns the chosen mark's element, if it still has one. @param {boolean} focus */
  function showChosen(focus) {
    let found;
    for (const [item, mark] of marks) {
      if (item instanceof HTMLElement && item.classList.toggle("chosen", mark.track === chosen?.track && mark.frame === chosen.frame)) found = item;
    }
    if (focus) found?.focus({ preventScroll: dragging });
    byId("chosen", HTMLElement).textContent = found?.title ?? "";
    deleteButton.disabled = !found;
    moveButton.disabled = copyButton.disabled = !found || chosen?.frame === store.view.frame;
    return found;
  }

  /** Chooses a mark, or the nearest in its row. @param {Mark} mark @param {boolean} focus */
  function choose({ track, frame }, focus) {
    const frames = store.view.rows.find((row) => row.track === track)?.frames ?? [];
    chosen = { track, frame: frames.toSorted((a, b) => Math.abs(a - frame) - Math.abs(b - frame))[0] };
    showChosen(focus);
  }

  /** Edits the chosen mark. @param {Edit["do"]} verb @param {(frame: number) => number} [target] */
  const act = (verb, target) => () => store.run(async () => {
    if (!chosen || deleteButton.disabled) return;
    const mark = chosen, to = target?.(mark.frame), focused = rows.contains(document.activeElement);
    if (to === mark.frame) return;
    await store.commit({ do: verb, ...mark, to });
    // The artist may have gone on to another mark meanwhile.
    if (chosen.track === mark.track && chosen.frame === mark.frame) choose({ ...mark, frame: to ?? mark.frame }, focused);
  });
  const here = () => store.view.frame, nudge = (/** @type {number} */ by) => act("move", (frame) => frame + by);
  const remove = (deleteButton.onclick = act("delete"));
  onKeys(document, { m: (moveButton.onclick = act("move", here)), v: (copyButton.onclick = act("copy", here)) });
  onKeys(rows, {
    ArrowLeft: nudge(-1), ArrowRight: nudge(1), "Shift+ArrowLeft": nudge(-10), "Shift+ArrowRight": nudge(10),
    Delete: remove, Backspace: remove, Enter: () => chosen && goTo(chosen.frame),
  });
  rows.addEventListener("focusin", (event) => {
    chosen = marks.get(event.target) ?? chosen;
    showChosen(false);
  });

  onDrag(lanes, (press) => {
    const mark = marks.get(press.target), perPixel = (high - low) / lanes.clientWidth;
    if (!mark) {
      const scrub = (/** @type {PointerEvent} */ event) => goTo(Math.round(low + pointIn(event, lanes).x * perPixel));
      scrub(press);
      return { move: scrub };
    }
    press.preventDefault(); // its element may be replaced, so the focus is given here
    dragging = true;
    choose(mark, true);
    const gesture = store.gesture((edit) => choose({ ...mark, frame: edit?.to ?? mark.frame }, true));
    const release = () => {
      dragging = false;
      draw();
    };
    return {
      move(event, dx) {
        const to = clamp(Math.round(mark.frame + dx * perPixel), Math.max(Math.ceil(low), 0), Math.floor(high));
        gesture.propose(to === mark.frame ? undefined : { do: event.altKey || event.ctrlKey || event.metaKey ? "copy" : "move", ...mark, to });
      },
      end(moved) {
        if (!moved) goTo(mark.frame);
        gesture.end(false).then(release);
      },
      cancel() {
        gesture.cancel();
        gesture.end(false).then(release);
      },
    };
  });
  addEventListener("resize", draw);
  store.watch(draw);
}
