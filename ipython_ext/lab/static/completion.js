/*
 * Tab after @ or inside \cite{ in a Markdown cell. JupyterLab's own completer serves only code
 * cells, so this has a menu of its own, which narrows as the user goes on typing.
 */

import { cells, element } from "./host.js";
import { ask, contentOf, tellOnce } from "./server.js";

const AFTER_AT = /(?<![\p{L}\d./\\])@([^\s@,;[\]{}()]*)$/u;
const IN_COMMAND = /\\(?:\w*cite\w*\*?|bibentry)(?:\[[^\]]*\])*\{(?:[^{}]*,)?\s*([^{},]*)$/i;
const IN_ROLE = /\{(?:foot)?cite(?::\w+)?\}`(?:[^`]*[,}])?\s*([^`,{}]*)$/;

/** @typedef {import("@jupyterlab/codeeditor").CodeEditor.IEditor} Editor */

export class KeyCompleter {
  #menu = element("ul", { className: "bst-completions", role: "listbox", ariaLabel: "Entries" });
  /** @type {{panel: Panel, editor: Editor, stop: AbortController} | null} */
  #session = null;
  /** @type {Completion[]} */
  #entries = [];
  #chosen = 0;
  #requests = 0;

  /** @param {() => Panel | null} currentPanel */
  constructor(currentPanel) {
    // On the window and while capturing, to come before JupyterLab's shortcuts and the editor.
    addEventListener("keydown", (event) => this.#onKey(event, currentPanel()), { capture: true });
    this.#menu.onmousedown = (event) => event.preventDefault(); // the editor keeps the focus
  }

  /**
   * @param {KeyboardEvent} event
   * @param {Panel | null} panel
   */
  #onKey(event, panel) {
    const { key, shiftKey, ctrlKey, altKey, metaKey, isComposing } = event;
    if (shiftKey || ctrlKey || altKey || metaKey || isComposing) return;
    const cell = panel?.content.activeCell;
    const editor = cell instanceof cells.MarkdownCell ? cell.editor : null;
    /** @type {Record<string, (() => void) | undefined>} */
    const inMenu = {
      Escape: () => this.#close(),
      ArrowDown: () => this.#choose(this.#chosen + 1),
      ArrowUp: () => this.#choose(this.#chosen - 1),
      Tab: () => this.#accept(),
      Enter: () => this.#accept(),
    };
    const action = this.#menu.isConnected && inMenu[key];
    if (action) action();
    else if (key === "Tab" && panel && editor?.hasFocus() && typedKey(editor)) {
      this.#open(panel, editor);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /**
   * @param {Panel} panel
   * @param {Editor} editor
   */
  #open(panel, editor) {
    this.#close();
    const stop = new AbortController();
    const { signal } = stop;
    const { selections } = editor.model;
    const narrow = () => void this.#search(false);
    selections.changed.connect(narrow);
    signal.onabort = () => selections.changed.disconnect(narrow);
    editor.host.addEventListener("focusout", () => this.#close(), { signal });
    panel.node.addEventListener("scroll", () => this.#place(), { capture: true, signal });
    this.#session = { panel, editor, stop };
    this.#search(true);
  }

  #close() {
    this.#session?.stop.abort();
    this.#session = null;
    this.#requests++;
    this.#menu.remove();
  }

  /** @param {boolean} acceptsSingle */
  async #search(acceptsSingle) {
    const typed = this.#session && typedKey(this.#session.editor);
    if (!this.#session || !typed) return this.#close();
    const { panel } = this.#session;
    const request = ++this.#requests;
    const reply = await ask("complete", panel, { ...contentOf(panel), word: typed.word }).catch(
      ({ message }) => tellOnce(message),
    );
    if (request !== this.#requests) return;
    if (!reply) return this.#close();
    this.#entries = reply.entries ?? [];
    this.#chosen = 0;
    if (acceptsSingle && this.#entries.length === 1) return this.#accept();
    const nothing = reply.problems[0]?.message ?? "No entry has this key, author or title.";
    const items = this.#entries.map((entry, index) => this.#item(entry, index));
    this.#menu.replaceChildren(...(items.length ? items : [element("li", {}, nothing)]));
    document.body.append(this.#menu);
    this.#place();
    this.#choose(0);
  }

  /**
   * @param {Completion} entry
   * @param {number} index
   */
  #item({ key, authors, year, title }, index) {
    return element(
      "li",
      { role: "option", onclick: () => this.#accept(index) },
      element("code", {}, key),
      element("span", {}, [authors, year].filter(Boolean).join(", ")),
      element("cite", {}, title),
    );
  }

  #place() {
    const editor = this.#session?.editor;
    const start = editor && editor.getPositionAt(typedKey(editor)?.start ?? 0);
    const box = start && editor.getCoordinateForPosition(start);
    if (!box) return;
    const { style, offsetWidth, offsetHeight } = this.#menu;
    const fitsBelow = box.bottom + offsetHeight + 8 < innerHeight || box.top < offsetHeight;
    style.left = `${Math.max(0, Math.min(box.left - 10, innerWidth - offsetWidth - 8))}px`;
    style.top = `${fitsBelow ? box.bottom + 4 : box.top - offsetHeight - 4}px`;
  }

  /** @param {number} index */
  #choose(index) {
    const items = [...this.#menu.querySelectorAll("[role=option]")];
    this.#chosen = (index + items.length) % items.length;
    items.forEach((item, at) => (item.ariaSelected = `${at === this.#chosen}`));
    items[this.#chosen]?.scrollIntoView({ block: "nearest" });
  }

  #accept(index = this.#chosen) {
    const editor = this.#session?.editor;
    const typed = editor && typedKey(editor);
    const entry = this.#entries[index];
    this.#close();
    if (!typed || !entry) return;
    const text = typed.isAfterAt ? entry.afterAt : entry.key;
    editor.model.sharedModel.updateSource(typed.start, typed.start + typed.word.length, text);
    const end = editor.getPositionAt(typed.start + text.length);
    if (end) editor.setCursorPosition(end);
  }
}

/**
 * Return the part of a key that is before the cursor, or null if no key belongs there.
 * @param {Editor} editor
 */
function typedKey(editor) {
  const cursor = editor.getCursorPosition();
  const before = editor.getLine(cursor.line)?.slice(0, cursor.column) ?? "";
  const inList = IN_COMMAND.exec(before) ?? IN_ROLE.exec(before);
  const word = (inList ?? AFTER_AT.exec(before))?.[1];
  if (word === undefined) return null;
  return { word, start: editor.getOffsetAt(cursor) - word.length, isAfterAt: !inList };
}
