/* Turning a notebook that `sphinx-bst notebook` has resolved back into typed citations. */

import { apputils, element, widgets } from "./host.js";
import { describe } from "./problems.js";
import { METADATA_KEY, ask, contentOf } from "./server.js";

const { Dialog, showDialog } = apputils;

/**
 * Restore the cells, and move the stored settings to the metadata. Return whether it was done.
 * @param {Panel} panel
 */
export async function restore(panel) {
  const content = contentOf(panel);
  const { sources, settings, problems } = await ask("restore", panel, content);
  if (!sources) throw new Error(`${problems[0].place}: ${problems[0].message}`);
  if (problems.length && !(await mayDiscard(problems))) return false;
  if (JSON.stringify(contentOf(panel)) !== JSON.stringify(content)) {
    throw new Error("The notebook has changed in the meantime. Run the command again.");
  }
  const { sharedModel } = panel.context.model;
  // From the end, so that deleting a cell moves none of those that are still to come.
  for (const [at, source] of [...sources.entries()].reverse()) {
    const { type, source: stored } = content.cells[at];
    if (source === null) sharedModel.deleteCell(at);
    else if (type === "markdown" && source !== stored) sharedModel.getCell(at).setSource(source);
  }
  if (settings) panel.context.model.setMetadata(METADATA_KEY, settings);
  return true;
}

/** @param {Problem[]} edits */
async function mayDiscard(edits) {
  const node = element("ul", { className: "bst-edits" }, ...edits.map((edit) => describe(edit)));
  const { button } = await showDialog({
    title: "Generated text was edited",
    body: new widgets.Widget({ node }),
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: "Discard the edits" })],
    defaultButton: 0,
  });
  return button.accept;
}
