// Written by `sphinx-bst-myst --init`. It runs that command from PATH, on any operating system,
// and passes its messages on to mystmd.
import { spawnSync } from "node:child_process";
import process from "node:process";

/**
 * @param {string[]} flags
 * @param {unknown} [input]
 * @param {{path?: string, message: (text: string) => {fatal?: boolean | null}}} [page]
 */
function call(flags, input, page) {
  const { error, status, stdout, stderr } = spawnSync("sphinx-bst-myst", flags, {
    input: JSON.stringify(input),
    encoding: "utf-8",
    maxBuffer: Infinity,
    env: { ...process.env, PYTHONIOENCODING: "utf-8", SPHINX_BST_MYST_PAGE: page?.path },
  });
  if (!stdout && (error || status)) {
    throw new Error(stderr || `cannot run sphinx-bst-myst; is it on PATH? (${error?.message})`);
  }
  for (const line of stderr.split(/\r?\n/).filter(Boolean)) {
    if (/: (information|note): /.test(line)) console.log(line);
    else if (page) page.message(line).fatal = /: error: /.test(line);
  }
  return JSON.parse(stdout);
}

const plugin = call([]);
for (const directive of plugin.directives) {
  directive.run = (/** @type {unknown} */ data) => call(["--directive", directive.name], data);
}
for (const transform of plugin.transforms) {
  transform.plugin = () => (/** @type {object} */ tree, /** @type {any} */ page) => {
    Object.assign(tree, call(["--transform", transform.name], tree, page));
  };
}
export default plugin;
