// Run a Python file in Pyodide: node run.mjs FILE DIRECTORY... The directories are its sys.path.
import { readFileSync } from "node:fs";
import process from "node:process";
import { loadPyodide } from "pyodide";

const [file, ...directories] = process.argv.slice(2);
const pyodide = await loadPyodide();
for (const [number, root] of directories.entries()) {
  const mountPoint = `/mnt/${number}`;
  pyodide.FS.mkdirTree(mountPoint);
  pyodide.mountNodeFS(mountPoint, root);
  pyodide.runPython(`import sys; sys.path.append("${mountPoint}"); sys.dont_write_bytecode = True`);
}
try {
  pyodide.runPython(readFileSync(file, "utf-8"));
} catch (error) {
  // Node.js would also print the line that threw it, which is all of Pyodide.
  console.error(String(error));
  process.exitCode = 1;
}
