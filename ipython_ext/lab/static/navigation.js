/*
 * Going from a citation to its entry, and back. The browser cannot do it: the entry's cell may not
 * be on the page yet, and another open notebook may have an entry with the same id.
 */

import { element, widgets } from "./host.js";

/** In milliseconds: how long to wait for a cell, and for the cells above it to stop growing. */
const LONGEST_WAIT = 20000;
const SETTLED = 1000;

/** Stops the scrolling that is under way. */
let journey = new AbortController();

/**
 * Follow a click on a citation, if it is one of the notebook's own bibliography.
 * @param {import("./live.js").LiveNotebook} live
 * @param {MouseEvent} event
 */
export async function followCitation(live, event) {
  const link = /** @type {Element} */ (event.target).closest('a[href^="#cite-"]');
  const anchor = link?.getAttribute("href")?.slice(1) ?? "";
  // The output of the magic has a bibliography of its own.
  if (!link || !live.reply.cards?.[anchor] || link.closest(".jp-OutputArea")) return;
  event.preventDefault();
  event.stopPropagation();

  const { panel, listCell, footer } = live;
  const origin = panel.content.widgets.find(({ node }) => node.contains(link));
  const id = CSS.escape(anchor);
  const selector = `p:has(> [id="${id}"], > [data-jupyter-id="${id}"])`;
  const entry = await reveal(panel, listCell, () =>
    (listCell ?? footer).node.querySelector(selector),
  );
  if (!entry || !origin) return;
  const back = element("button", { className: "bst-back", title: "Back to the citation" });
  back.onclick = () => {
    back.remove();
    reveal(panel, origin, () => (link.isConnected ? link : origin.node));
  };
  panel.node.querySelector(".bst-back")?.remove();
  (entry.querySelector(".bst-text") ?? entry).append(back);
  back.focus({ preventScroll: true });
}

/**
 * Scroll to an element, and keep it in view while the notebook is still being laid out.
 * @param {Panel} panel
 * @param {Cell | undefined} cell The cell that has the element, or none if it is below all cells.
 * @param {() => Element | null} find
 * @returns {Promise<Element | null>} The element, as soon as it is on the screen.
 */
export function reveal({ content: notebook }, cell, find) {
  journey.abort();
  const { signal } = (journey = new AbortController());
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(type, () => journey.abort(), { capture: true, passive: true, signal });
  }
  const isWindowed = notebook.notebookConfig.windowingMode === "full";
  const index = cell ? notebook.widgets.indexOf(cell) : -1;
  if (cell && index >= 0) {
    notebook.activeCellIndex = index; // this also opens a collapsed section
    if (isWindowed) {
      notebook.scrollToItem(index, "start").catch(() => {});
    } else if (cell.isPlaceholder() && notebook.layout instanceof widgets.PanelLayout) {
      // JupyterLab builds cells from the top when it is idle, which can take many seconds.
      cell.dataset.windowedListIndex = `${index}`;
      notebook.layout.insertWidget(index, cell);
    }
  }

  return new Promise((arrive) => {
    let deadline = performance.now() + LONGEST_WAIT;
    let top = NaN;
    const step = () => {
      const target = find();
      const isBuilding = !isWindowed && notebook.widgets.some((other) => other.isPlaceholder());
      if (signal.aborted || (performance.now() > deadline && !isBuilding)) return arrive(null);
      if (target?.getClientRects().length && target.getBoundingClientRect().top !== top) {
        target.scrollIntoView({ block: "center" });
        if (Number.isNaN(top)) flash(target);
        top = target.getBoundingClientRect().top;
        deadline = performance.now() + SETTLED;
        arrive(target);
      }
      requestAnimationFrame(step);
    };
    step();
  });
}

/** @param {Element} target */
function flash(target) {
  const color = "color-mix(in srgb, var(--jp-brand-color1) 22%, transparent)";
  const lit = { backgroundColor: color, boxShadow: `0 0 0 4px ${color}` };
  target.animate([lit, { ...lit, offset: 0.5 }, {}], 2000);
}
