/* The list of a notebook's problems, in its corner. Each leads to its cell, or its file and line. */

import { element } from "./host.js";
import { reveal } from "./navigation.js";

export class ProblemList {
  #node = element("details", { className: "bst-problems", hidden: true });
  #fileErrors = "";

  /**
   * @param {App} app
   * @param {Panel} panel
   */
  constructor(app, panel) {
    this.app = app;
    this.panel = panel;
    panel.node.append(this.#node);
  }

  /**
   * @param {Problem[]} problems
   * @param {Cell[]} cells The notebook's cells at the time of the request.
   */
  show(problems, cells) {
    const count = `${problems.length} citation ${problems.length === 1 ? "problem" : "problems"}`;
    const items = problems.map((problem) => describe(problem, this.#opener(problem, cells)));
    this.#node.replaceChildren(
      element("summary", { className: `bst-${problems[0]?.severity}` }, count),
      element("ul", {}, ...items),
    );
    this.#node.hidden = !problems.length;
    // A wrong key is marked where it stands. A broken file is not, so it opens the list, once.
    const errors = problems.filter(({ severity, cell }) => severity === "error" && cell == null);
    const fileErrors = errors.map(({ message }) => message).join();
    if (fileErrors !== this.#fileErrors) this.#node.open = errors.length > 0;
    this.#fileErrors = fileErrors;
  }

  /**
   * @param {Problem} problem
   * @param {Cell[]} cells
   */
  #opener({ cell: position, path, line }, cells) {
    const cell = cells[position ?? -1];
    if (cell) return () => reveal(this.panel, cell, () => cell.node);
    if (!path) return null;
    return async () => {
      const file = await this.app.commands.execute("docmanager:open", { path, factory: "Editor" });
      await file?.revealed; // Notebook 7 opens the file in another tab, and gives no widget
      const start = { line: (line ?? 1) - 1, column: 0 };
      file?.content.editor.setCursorPosition(start);
      file?.content.editor.revealPosition(start);
    };
  }
}

/**
 * @param {Problem} problem
 * @param {(() => unknown) | null} [open]
 */
export function describe({ severity, place, message }, open) {
  const where = open ? element("button", { onclick: open }, place) : element("b", {}, place);
  return element("li", { className: `bst-${severity}` }, ...(place ? [where, ": "] : []), message);
}
