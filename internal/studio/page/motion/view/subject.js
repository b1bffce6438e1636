// What the file has to show besides its joints: meshes, cameras or a drawing. It says why if any cannot be shown.
import { post } from "../../api.js";
import { byId } from "../../dom.js";
import { Artwork } from "./art.js";
import { Reel } from "./reel.js";
import { Renderer } from "./renderer.js";
import { decodeImages } from "./upload.js";
/** @import { Store } from "../store.js" */
/** @import { Model, Room } from "./types.js" */

export class Subject {
  canvas = byId("model", HTMLCanvasElement);
  /** @type {Model | undefined} */ model;
  /** @type {Renderer | undefined} */ renderer;
  /** @type {Artwork | undefined} */ artwork;
  /** @type {Reel | undefined} of the source clip */ reel;
  /** @type {Room | undefined} */ room;
  /** @type {(ImageBitmap | null)[]} */ #images = [];
  #trouble = "";

  /** @param {() => void} changed is called when the renderer goes or comes back */
  constructor(changed) {
    this.canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault(); // asks to have it back
      [this.renderer, this.#trouble] = [undefined, "The model is not drawn until the browser gives its graphics back."];
      changed();
    });
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.#start();
      changed();
    });
  }

  get note() {
    const { notes, art } = this.model ?? {};
    return [
      this.#trouble,
      ...(notes ?? []).map((note) => `${note[0].toUpperCase()}${note.slice(1)}`),
      this.#images.includes(null) ? "The browser cannot read a texture." : "",
      this.artwork?.linked ? "Files that the drawing links to are not shown." : "",
      this.artwork && art?.moves && !art.whole ? "All of the drawing follows the timing here, but only the chosen paths will when it is saved." : "",
    ].filter(Boolean).join(" ");
  }

  /** Fetches the poses of the clip on show and, the first time, the model. @param {Store} store */
  async load(store) {
    if (!this.model) await this.#open();
    /** @type {{reel: import("./types.js").PackedReel | null, room: Room | null}} */
    const { reel, room } = await store.ask("poses");
    [this.reel, this.room] = [reel ? new Reel(reel) : undefined, room ?? undefined];
    if (!this.artwork) return;
    const [x, y, width, height] = this.artwork.canvas;
    this.room = { low: [x, -y - height, 0], high: [x + width, -y, 0], body: 0 };
  }

  async #open() {
    /** @type {Model} */
    const model = (this.model = await post("model"));
    if (model.art) {
      const artwork = new Artwork(byId("art", HTMLElement));
      await artwork.open(model.art).then(() => (this.artwork = artwork), (error) => (this.#trouble = `The drawing is not shown: ${error.message}.`));
    } else if (model.pieces) {
      if (this.#context()) {
        this.model = await post("model", { draws: true });
        this.#images = await decodeImages(/** @type {Model} */ (this.model));
      }
      this.#start();
    }
  }

  #context() { return this.canvas.getContext("webgl2", { stencil: true, preserveDrawingBuffer: true }); }

  #start() {
    const gl = this.#context();
    try {
      if (!gl || !this.model) throw new Error("this browser has no WebGL 2, or has it turned off");
      [this.renderer, this.#trouble] = [new Renderer(gl, this.model, this.#images), ""];
    } catch (error) {
      this.#trouble = `The model is not drawn: ${/** @type {Error} */ (error).message}.`;
    }
  }
}
