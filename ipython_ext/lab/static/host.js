/* The modules that JupyterLab shares with its extensions, and a helper for building elements. */

/**
 * @param {string} name
 * @returns {Promise<any>}
 */
async function shared(name) {
  const [module] = Object.values(window._JUPYTERLAB["sphinx-bst"].sharedModules?.[name] ?? {});
  return (await module.get())();
}

/** @type {typeof import("@jupyterlab/apputils")} */
export const apputils = await shared("@jupyterlab/apputils");
/** @type {typeof import("@jupyterlab/cells")} */
export const cells = await shared("@jupyterlab/cells");
/** @type {typeof import("@jupyterlab/codemirror")} */
export const codemirror = await shared("@jupyterlab/codemirror");
/** @type {typeof import("@jupyterlab/notebook")} */
export const notebook = await shared("@jupyterlab/notebook");
/** @type {typeof import("@jupyterlab/rendermime")} */
export const rendermime = await shared("@jupyterlab/rendermime");
/** @type {typeof import("@jupyterlab/services")} */
export const services = await shared("@jupyterlab/services");
/** @type {typeof import("@jupyterlab/ui-components")} */
export const components = await shared("@jupyterlab/ui-components");
/** @type {typeof import("@lumino/widgets")} */
export const widgets = await shared("@lumino/widgets");
/** @type {typeof import("@codemirror/language")} */
export const language = await shared("@codemirror/language");

/**
 * Make an element. Strings among its children are text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<NoInfer<HTMLElementTagNameMap[Tag]>>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * Render Markdown as a cell of `panel` would, with its sanitiser and MathJax.
 * @param {Panel} panel
 */
export function markdownView(panel) {
  const renderer = panel.content.rendermime.createRenderer("text/markdown");
  // Its node has no parent widget to tell it so, and MathJax runs only for an attached one.
  renderer.setFlag(widgets.Widget.Flag.IsAttached);
  const show = (/** @type {string} */ text) => renderer.renderModel(markdownModel(text));
  return { node: renderer.node, show };
}

/** @param {string} text */
export function markdownModel(text) {
  return new rendermime.MimeModel({ data: { "text/markdown": text } });
}
