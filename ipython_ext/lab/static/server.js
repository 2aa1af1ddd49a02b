/* Requests to the handler in jupyter-server, which does all the parsing and formatting. */

import { apputils, services } from "./host.js";

export const METADATA_KEY = "sphinx_bst";

const { ServerConnection } = services;
const MISSING =
  "the Jupyter server has not loaded sphinx-bst. Install it there, and restart the server";

const UNREACHABLE = "the Jupyter server cannot be reached";
/** The reasons that end when the server is back or has been restarted. */
export const PASSING_REASONS = [MISSING, UNREACHABLE];

/** @type {Map<string, string>} The id of the notification for each reason. */
const told = new Map();

/**
 * Say once, and not for each notebook or keystroke, why there are no live citations.
 * @param {string} reason
 */
export function tellOnce(reason) {
  if (told.has(reason)) return;
  const message = `Citations are shown as typed: ${reason}.`;
  told.set(reason, apputils.Notification.warning(message, { autoClose: false }));
}

function withdrawPassingReasons() {
  for (const [reason, id] of told) {
    if (PASSING_REASONS.includes(reason) && told.delete(reason)) apputils.Notification.dismiss(id);
  }
}

/**
 * The text of a notebook and its settings. Code is not sent, only whether there is any.
 * @param {Panel} panel
 */
export function contentOf({ model }) {
  const cells = [...(model?.cells ?? [])].map(({ type, sharedModel }) => {
    const source = sharedModel.getSource();
    return { type, source: type === "markdown" ? source : source.trim() && "…" };
  });
  return { cells, settings: model?.getMetadata(METADATA_KEY) };
}

/**
 * @template {keyof Replies} Action
 * @param {Action} action
 * @param {Panel} panel
 * @param {object} body
 * @returns {Promise<Reply<Action>>}
 * @throws {Error} with a reason that `tellOnce` can show.
 */
export async function ask(action, panel, body) {
  const settings = ServerConnection.makeSettings();
  // An open notebook must not keep an idle server from being shut down.
  const url = `${settings.baseUrl}sphinx-bst/${action}?no_track_activity=1`;
  const init = { method: "POST", body: JSON.stringify({ path: panel.context.localPath, ...body }) };
  const response = await ServerConnection.makeRequest(url, init, settings).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok && action === "display") withdrawPassingReasons();
  if (response.ok) return response.json();
  if ([404, 405].includes(response.status)) throw new Error(MISSING);
  const { message } = await response.json().catch(() => ({}));
  throw new Error(`the Jupyter server says: ${message ?? response.statusText}`);
}
