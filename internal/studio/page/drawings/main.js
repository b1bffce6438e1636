// Starts the page for key drawings, and joins its panels to the store and the transport.
import { byId, say } from "../dom.js";
import { offerEarlier } from "../keeping.js";
import { shell } from "../shell.js";
import { Transport } from "../transport.js";
import { curveTools, fileTools, lookTools } from "./controls.js";
import { stage } from "./stage.js";
import { Store } from "./store.js";
import { timeline } from "./timeline.js";

/** A transport that tells the store whether it plays, since the film then shows plain. */
class Projector extends Transport {
  #store;

  /** @param {Store} store */
  constructor(store) {
    super(byId("transport", HTMLElement), (index) => this.#show(store.view.first + index));
    this.#store = store;
    store.watch(() => {
      const { first, last, fps } = store.view, { frame } = store.look;
      this.setLength(last - first + 1, fps, first);
      if (this.frame !== frame - first) this.seek(frame - first); // an edit has moved the film's start
    });
  }

  /** @param {number} frame */
  #show(frame) {
    this.#store.look.frame = frame;
    this.#store.refresh();
  }

  /** @override @param {number} direction */
  play(direction) {
    super.play(direction);
    if (this.#store.look.playing === (direction !== 0)) return;
    this.#store.look.playing = direction !== 0;
    this.#store.refresh();
  }

  /** Pauses on a frame of the film. @param {number} frame */
  goTo(frame) { this.step(frame - this.#store.view.first - this.frame); }
}

/** @param {Store} store */
function start(store) {
  const { session, view } = store;
  shell(session.file, store.history, (step) => store.run(() => {
    step();
    say("");
    return store.show();
  }));

  store.look.frame = view.first;
  const projector = new Projector(store);
  lookTools(store);
  curveTools(store);
  fileTools(store);
  timeline(store, (frame) => projector.goTo(frame));
  stage(store);

  if (view.warnings.length) say(view.warnings.join(" "), "warning");
  else say(`${view.poses.length ? "Pick a frame and drag a joint to pose it. " : ""}Drag a mark to move it, or with Alt to copy it.`);
  return store.refresh();
}

offerEarlier().then(Store.open).then(start).catch(say);
