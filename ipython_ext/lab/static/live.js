/*
 * The live view of one notebook. Each Markdown cell's renderer is given the server's text in place
 * of the source, so the model never changes, and JupyterLab's sanitiser and MathJax still run.
 */

import { cells, markdownModel, markdownView } from "./host.js";
import { ProblemList } from "./problems.js";
import { PASSING_REASONS, ask, contentOf, tellOnce } from "./server.js";

/** In milliseconds: the pause in typing before a request, and between looks at the files. */
const TYPING_PAUSE = 300;
const POLL_INTERVAL = 2000;
/** A cell waits this long for its citations, so that it does not flash as typed. */
const LONGEST_WAIT = 400;
/** A notebook without any of these cannot cite, and needs no request. */
const MAY_CITE = /@|cite|bibentry|sphinx-bst/i;

export class LiveNotebook {
  /** @type {Reply<"display">} */
  reply = { problems: [] };
  /** @type {Cell | undefined} The cell that has the bibliography, unless the footer has it. */
  listCell;
  /** @type {(status: string) => void} Gets a sentence about the state, after each reply. */
  onStatus = () => {};

  /** @type {Map<Cell, {source: string, shown: string}>} */
  #texts = new Map();
  /** @type {WeakMap<Cell, () => Promise<void>>} */
  #redraws = new WeakMap();
  #asked = "";
  #footerText = "";
  #pending = Promise.resolve();
  #isPolling = false;
  #timer = 0;

  /**
   * @param {App} app
   * @param {Panel} panel
   * @param {string} obstacle Why the cells cannot show citations, or "" if they can.
   */
  constructor(app, panel, obstacle) {
    this.panel = panel;
    this.obstacle = obstacle;
    this.problems = new ProblemList(app, panel);
    this.footer = markdownView(panel);
    this.footer.node.classList.add("bst-footer");
    // The notebook would move the focus from the footer's links to its active cell.
    this.footer.node.addEventListener("focusin", (event) => event.stopPropagation());

    const { model, ready, pathChanged } = panel.context;
    const { fileChanged } = app.serviceManager.contents;
    const poll = () => void this.#poll();
    const interval = setInterval(poll, POLL_INTERVAL);
    model.cells.changed.connect(this.#wrapRenderers, this);
    model.contentChanged.connect(this.#updateSoon, this);
    model.metadataChanged.connect(this.#updateSoon, this);
    pathChanged.connect(this.#updateSoon, this);
    fileChanged.connect(poll);
    panel.disposed.connect(() => {
      clearInterval(interval);
      clearTimeout(this.#timer);
      fileChanged.disconnect(poll);
    });
    this.#wrapRenderers();
    ready.then(() => this.update());
  }

  /** Ask the server if anything has changed. One request runs at a time, so replies are in order. */
  update() {
    clearTimeout(this.#timer);
    return (this.#pending = this.#pending.then(() => this.#request()).catch(console.error));
  }

  #updateSoon() {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.update(), TYPING_PAUSE);
  }

  async #request() {
    const { panel } = this;
    if (panel.isDisposed || !panel.context.isReady) return;
    const content = contentOf(panel);
    const question = JSON.stringify([panel.context.path, content]);
    // JupyterLab makes a new widget for a cell that is moved.
    const asked = [...panel.content.widgets];
    if (question === this.#asked && asked.every((cell) => this.#texts.has(cell))) return;
    this.#asked = question;

    /** @type {Reply<"display">} */
    let reply = { problems: [] };
    try {
      if (content.cells.some(({ source }) => MAY_CITE.test(source))) {
        reply = await ask("display", panel, content);
      }
      if (this.obstacle && Object.keys(reply.cells ?? {}).length) throw new Error(this.obstacle);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      tellOnce(message);
      reply = { problems: [] };
      if (PASSING_REASONS.includes(message)) reply.watched = []; // so that the poll tries again
    }
    if (panel.isDisposed) return;
    this.reply = reply;
    this.listCell = asked[reply.listCell ?? -1];
    this.#texts = new Map(
      content.cells.map(({ source }, at) => [
        asked[at],
        { source, shown: reply.cells?.[at] ?? source },
      ]),
    );
    this.#wrapRenderers();
    this.problems.show(reply.problems, asked);
    this.onStatus(reply.status ?? "");
    await Promise.all([this.#drawFooter(), ...asked.map((cell) => this.#redraws.get(cell)?.())]);
  }

  /** Update if a database, a style or any other file that the server has consulted has changed. */
  async #poll() {
    const { watched, stamp } = this.reply;
    if (!watched || this.#isPolling || !this.panel.isVisible || document.hidden) return;
    this.#isPolling = true;
    const present = await ask("changed", this.panel, { watched }).catch(() => null);
    if (present && present.stamp !== stamp) {
      this.#asked = "";
      await this.update();
    }
    this.#isPolling = false;
  }

  #wrapRenderers() {
    for (const cell of this.obstacle ? [] : this.panel.content.widgets) {
      if (cell instanceof cells.MarkdownCell && !this.#redraws.has(cell)) this.#wrap(cell);
    }
  }

  /** @param {MarkdownCell} cell */
  #wrap(cell) {
    const { renderer } = cell;
    const render = renderer.renderModel.bind(renderer);
    const sourceOf = () => cell.model.sharedModel.getSource();
    /** @type {string | null} */
    let drawn = null;
    let drawing = Promise.resolve();

    const draw = async () => {
      // A cell that is out of view is a placeholder. JupyterLab renders it when it comes.
      if (cell.isDisposed || cell.isPlaceholder() || !sourceOf()) return;
      const known = this.#texts.get(cell);
      const text = known?.source === sourceOf() ? known.shown : sourceOf();
      if (text !== drawn) await render(markdownModel((drawn = text)));
      this.#attachCards(renderer.node);
    };
    const redraw = () => (drawing = drawing.then(draw).catch(console.error));

    this.#redraws.set(cell, redraw);
    renderer.renderModel = async (model) => {
      const source = sourceOf();
      if (!source) {
        drawn = null;
        return render(model); // JupyterLab's hint for an empty cell
      }
      if (MAY_CITE.test(source) && this.#texts.get(cell)?.source !== source) {
        await Promise.race([this.update(), new Promise((done) => setTimeout(done, LONGEST_WAIT))]);
      }
      return redraw();
    };
  }

  async #drawFooter() {
    const { footer } = this;
    const text = this.reply.footer ?? "";
    if (!text) footer.node.remove();
    else if (!footer.node.isConnected) {
      this.panel.node.querySelector(".jp-Notebook-footer")?.before(footer.node);
    }
    if (text !== this.#footerText) await footer.show((this.#footerText = text));
    this.#attachCards(footer.node);
  }

  /**
   * Give each citation the entries for its card, which may be in a cell that is not on the page.
   * @param {HTMLElement} node
   */
  #attachCards(node) {
    const cards = this.reply.cards ?? {};
    const anchors = Object.keys(cards);
    /** @param {Element | null} link */
    const placeOf = (link) => anchors.indexOf(link?.getAttribute("href")?.slice(1) ?? "");
    for (const link of node.querySelectorAll('a[href^="#cite-"]')) {
      // Each end of a range such as 5–7 shows all of it.
      const first = link.previousSibling?.textContent === "–" ? link.previousElementSibling : link;
      const last = link.nextSibling?.textContent === "–" ? link.nextElementSibling : link;
      const range = anchors.slice(placeOf(first), placeOf(last) + 1);
      const html = range.map((anchor) => cards[anchor]).join("");
      if (html) link.setAttribute("data-bst-card", html);
    }
  }
}
