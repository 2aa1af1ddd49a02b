/* The JupyterLab plug-ins: live citations with their commands, and syntax highlighting. */

import { KeyCompleter } from "./completion.js";
import { chooseSettings } from "./dialog.js";
import { addLanguages, highlightMagics } from "./highlighting.js";
import { apputils, codemirror, components, element, notebook } from "./host.js";
import { LiveNotebook } from "./live.js";
import { followCitation } from "./navigation.js";
import { restore } from "./restore.js";

const SETTINGS = "sphinx-bst:settings";
const RESTORE = "sphinx-bst:restore";
const MYST_PLUGIN = /^jupyterlab-myst:(content-factory|plugin)$/;
const MYST =
  "jupyterlab-myst renders the Markdown cells. Disable it, or run sphinx-bst notebook -o";

const icon = new components.LabIcon({
  name: "sphinx-bst:citations",
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <path class="jp-icon3" fill="#616161" d="M2 4h5v2H4v12h3v2H2zm20 0h-5v2h3v12h-3v2h5z
      M11.6 7H14v10h-2.2V9.6l-2.3.9V8.5z"/></svg>`,
});

/**
 * @param {App} app
 * @param {import("@jupyterlab/notebook").INotebookTracker} tracker
 * @param {import("@jupyterlab/apputils").ICommandPalette | null} palette
 */
function activateCitations(app, tracker, palette) {
  // The card's two files are those of the Sphinx extension. They are installed beside these.
  for (const name of ["style.css", "card/sphinx-bst-card.css"]) {
    document.head.append(
      element("link", { rel: "stylesheet", href: import.meta.resolve(`./${name}`) }),
    );
  }
  document.head.append(
    element("script", { src: import.meta.resolve("./card/sphinx-bst-card.js") }),
  );

  /** @type {WeakMap<Panel, LiveNotebook>} */
  const notebooks = new WeakMap();
  const current = () =>
    (tracker.currentWidget && notebooks.get(tracker.currentWidget)) ?? undefined;

  /** @param {(live: LiveNotebook) => Promise<unknown>} action */
  const onCurrent = (action) => async () => {
    const live = current();
    if (!live) return;
    await action(live).catch(({ message }) => apputils.showErrorMessage("Citations", message));
  };
  app.commands.addCommand(SETTINGS, {
    label: "Choose Citation Style and Databases…",
    isEnabled: () => Boolean(current()),
    execute: onCurrent(chooseSettings),
  });
  app.commands.addCommand(RESTORE, {
    label: "Turn Resolved Citations Back into Typed Ones",
    isEnabled: () => Boolean(current()?.reply.isResolved),
    execute: onCurrent(({ panel }) => restore(panel)),
  });
  for (const command of [SETTINGS, RESTORE]) palette?.addItem({ command, category: "Citations" });

  app.docRegistry.addWidgetExtension("Notebook", {
    /** @param {Panel} panel */
    createNew(panel) {
      const hasMyst = app.listPlugins().some((id) => MYST_PLUGIN.test(id));
      const live = new LiveNotebook(app, panel, hasMyst ? MYST : "");
      notebooks.set(panel, live);
      const tooltip = "Choose the citation style and databases";
      const onClick = () => void app.commands.execute(SETTINGS);
      const button = new components.ToolbarButton({ icon, tooltip, onClick });
      button.addClass("bst-button");
      live.onStatus = (status) =>
        button.node.firstElementChild?.setAttribute("title", `${tooltip}\n${status}`.trim());
      // The toolbar gets its own items later than this.
      panel.context.ready.then(
        () =>
          panel.toolbar.insertAfter("cellType", "citations", button) ||
          panel.toolbar.addItem("citations", button),
      );
      panel.node.addEventListener("click", (event) => followCitation(live, event), true);
    },
  });
  // An entry may cite another, and its card is outside every notebook.
  document.addEventListener("click", (event) => {
    const live = current();
    if (live && /** @type {Element} */ (event.target).closest?.(".bst-card")) {
      followCitation(live, event);
    }
  });
  // Enter follows a citation that has the focus. JupyterLab would start to edit the active cell.
  const keepEnter = (/** @type {KeyboardEvent} */ event) => {
    const isOurs = document.activeElement?.matches("a[data-bst-card], .bst-back, .bst-problems *");
    if (isOurs && event.key === "Enter" && !event.shiftKey) event.stopPropagation();
  };
  addEventListener("keydown", keepEnter, { capture: true });
  new KeyCompleter(() => tracker.currentWidget);
}

/**
 * @param {App} app
 * @param {import("@jupyterlab/codemirror").IEditorLanguageRegistry} languages
 */
function activateHighlighting(app, languages) {
  addLanguages(languages);
  app.docRegistry.addWidgetExtension("Notebook", { createNew: highlightMagics });
}

/** @type {import("@jupyterlab/application").JupyterFrontEndPlugin<void>[]} */
export default [
  {
    id: "sphinx-bst:citations",
    description: "Shows the citations in Markdown cells as a BibTeX style prints them.",
    autoStart: true,
    requires: [notebook.INotebookTracker],
    optional: [apputils.ICommandPalette],
    activate: activateCitations,
  },
  {
    id: "sphinx-bst:highlighting",
    description: "Highlights .bst and .bib files, and %%bst cells.",
    autoStart: true,
    requires: [codemirror.IEditorLanguageRegistry],
    activate: activateHighlighting,
  },
];
