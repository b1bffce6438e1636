// The list of edits, and the server's view of it. A state is taken only once the server has shown it.
import { latest, post } from "../api.js";
import { byId, say } from "../dom.js";
import { History } from "../history.js";
/** @import { Edit, Session, State, View } from "./types.js" */

/**
 * The curves are undone with the edits, so that each step back makes a film; but they are not in the file.
 * @extends {History<State>}
 */
class EditHistory extends History {
  #saved = JSON.stringify(this.state.edits);

  /** @override */
  get dirty() { return JSON.stringify(this.state.edits) !== this.#saved; }

  /** @override */
  markSaved(state = this.state) {
    this.#saved = JSON.stringify(state.edits);
    super.markSaved(state);
  }

  /** @override */
  markUnsaved() {
    this.#saved = "";
    super.markUnsaved();
  }
}

export class Store {
  /** What to look at, which is no part of the history. */
  look = { frame: 0, every: 1, overlay: true, skeletons: true, camera: false, playing: false };
  /** The view's picture. As an image, the artist's file can neither run scripts nor load anything. */
  picture = new Image();

  /** @type {(() => void)[]} */ #watchers = [];
  /** @type {Promise<unknown>} */ #queue = Promise.resolve();
  #tasks = 0;

  /** @param {Session} session @param {View} view */
  constructor(session, view) {
    this.session = session;
    this.view = view;
    this.history = new EditHistory(session.state, () => {});
  }

  static async open() {
    /** @type {Session} */
    const session = await post("session");
    return new Store(session, await post("view", { state: session.state }));
  }

  /** Calls a function now, and with each new view. @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
    watcher();
  }

  /** Runs a task after those before it, and says why if it fails. @param {() => unknown} task */
  async run(task) {
    const main = byId("main", HTMLElement);
    main.ariaBusy = String(++this.#tasks > 0);
    await (this.#queue = this.#queue.then(task).catch(say));
    main.ariaBusy = String(--this.#tasks > 0);
  }

  /** Shows a state as the draft, or throws and changes nothing. Call it within a task. @param {State} state */
  async show(state = this.history.state) {
    const { frame, every, overlay, camera, playing } = this.look;
    /** @type {View} */
    const view = await post("view", { state, frame, camera, every: overlay && !playing ? every : 0 });
    const picture = Object.assign(new Image(), { src: `data:image/svg+xml;base64,${view.picture}` });
    await picture.decode().catch(() => say("The browser cannot draw this file, whose XML may be faulty. Save it again from your drawing program.", "warning"));
    Object.assign(this, { view, picture });
    this.history.draft(state);
    for (const watcher of this.#watchers) watcher();
  }

  /** Shows the state again, after a change of look. */
  refresh = latest(() => this.run(() => this.show()));

  /** Makes one step of an edit. Call it within a task. @param {Edit} edit */
  async commit(edit) {
    await this.#try(edit);
    this.history.commit();
  }

  /** Shows the last step with one more edit, or none. @param {Edit} [edit] */
  async #try(edit) {
    const before = this.history.committed, known = this.view.warnings.length;
    await this.show(edit ? { ...before, edits: [...before.edits, edit] } : before);
    if (this.view.warnings.length > known) say(this.view.warnings.at(-1), "warning");
    else say(edit ? this.#describe(edit) : "");
  }

  /** @param {Edit} edit */
  #describe({ do: verb, track, frame, to }) {
    if (verb === "delete") return `Deleted ${track}.${frame}.`;
    if (verb !== "drag") return `${verb === "move" ? "Moved" : "Copied"} ${track}.${frame} to frame ${to}.`;
    const { rows } = this.view, keys = rows.slice(0, rows.findIndex((row) => row.track === track)).findLast((row) => row.kind === "key");
    return `Posed ${track}.${frame}.${keys?.frames.includes(frame) ? " The key drawn at this frame stays put, and is tied to the new pose." : ""}`;
  }

  /**
   * Starts a drag, which tries one edit after another and ends as one step. A refused edit leaves the one before.
   * @param {(edit: Edit | undefined) => void} [onShown]
   */
  gesture(onShown) {
    /** @type {Edit | undefined} */
    let wanted;
    let refused = false;
    const follow = latest(() => this.run(async () => {
      const edit = wanted;
      refused = true;
      await this.#try(edit);
      refused = false;
      onShown?.(edit);
    }));
    let followed = Promise.resolve();
    const propose = (/** @type {Edit | undefined} */ edit) => {
      if (JSON.stringify(edit) === JSON.stringify(wanted)) return;
      wanted = edit;
      followed = follow();
    };
    return {
      propose,
      cancel: () => propose(undefined),
      /** @param {boolean} settle whether, if the last edit was refused, to keep the one before */
      end: async (settle) => {
        await followed;
        await this.run(async () => {
          if (settle || !refused) return this.history.commit();
          await this.show(this.history.committed);
          onShown?.(undefined);
        });
      },
    };
  }
}
