/*
 * The script that JupyterLab loads. It offers the interface of a webpack container, which is all
 * that a prebuilt extension needs, so the other modules are served as they are written.
 */
(() => {
  const { src } = /** @type {HTMLScriptElement} */ (document.currentScript);
  const containers = (window._JUPYTERLAB ??= {});
  containers["sphinx-bst"] = {
    init(sharedModules) {
      this.sharedModules = sharedModules;
    },
    async get(name) {
      const module = await import(new URL(name, src).href);
      return () => ({ __esModule: true, default: module.default });
    },
  };
})();
