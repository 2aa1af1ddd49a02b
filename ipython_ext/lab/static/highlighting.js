/* Syntax highlighting for .bst and .bib files, and for %%bst cells according to their content. */

import { language } from "./host.js";

/** @typedef {import("@codemirror/language").StringStream} Stream */
/** @typedef {{depth: number, inEntry: boolean, inQuotes: boolean, expectsKey: boolean}} State */

const STYLE = "text/x-bst";
const DATABASE = "text/x-bibtex";
const COMMAND = /^(entry|execute|function|integers|iterate|macro|read|reverse|sort|strings)$/i;
const MAGIC = /^\s*%%bst\b.*/;
/** What a %%bst cell holds, by the first pattern that it has. Anything else is Markdown. */
const CONTENTS = Object.entries({
  [STYLE]: /^%%bst.*--(eval|as[ =]style)|^(ENTRY|FUNCTION|INTEGERS|STRINGS|MACRO)\s*\{|\bwrite\$/m,
  "text/x-stex": /^\s*\\(bibitem|begin\{thebibliography\})/m,
  [DATABASE]: /^\s*@\w+\s*[{(]/m,
});

/**
 * @param {Stream} stream
 * @param {State} state
 * @returns {string | null}
 */
function styleToken(stream, state) {
  // A cell may have entries after its style.
  if (state.inEntry || (stream.sol() && stream.match(/^@\w+\s*[{(]/, false))) {
    return databaseToken(stream, state);
  }
  if (stream.match(/^%.*/)) return "comment";
  if (stream.match(/^"[^"]*"?/)) return "string";
  if (stream.match(/^#-?\d+/)) return "number";
  if (stream.match(/^'[^\s{}%]*/)) return "propertyName";
  if (stream.eat("{")) state.depth++;
  else if (stream.eat("}")) state.depth = Math.max(0, state.depth - 1);
  else if (stream.match(/^[^\s{}%"]+/)) return wordToken(stream.current(), state.depth);
  else stream.next();
  return null;
}

/**
 * @param {string} word
 * @param {number} depth
 */
function wordToken(word, depth) {
  if (/^(if|while)\$$/i.test(word) || (depth === 0 && COMMAND.test(word))) return "keyword";
  if (/^(:=|[-+*=<>])$/.test(word)) return "operator";
  return word.endsWith("$") ? "builtin" : null;
}

/**
 * @param {Stream} stream
 * @param {State} state
 * @returns {string | null}
 */
function databaseToken(stream, state) {
  if (stream.sol() && stream.match(/^\s*@\w+\s*[{(]/, false)) {
    // As in the lenient parser, a new entry ends one whose brace was never closed.
    Object.assign(state, { depth: 0, inEntry: false, inQuotes: false });
  }
  if (!state.inEntry) {
    if (stream.match(/^@\w+/)) {
      const expectsKey = !/^@(string|preamble|comment)$/i.test(stream.current());
      Object.assign(state, { depth: 0, inEntry: true, expectsKey });
      return "keyword";
    }
    stream.match(/^(%.*|@|[^@]+)/);
    return "comment";
  }
  return state.depth > 1 || state.inQuotes ? valueToken(stream, state) : fieldToken(stream, state);
}

/**
 * @param {Stream} stream
 * @param {State} state
 */
function fieldToken(stream, state) {
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return "comment";
  if (state.depth && state.expectsKey && stream.match(/^[^\s,{}]+/)) {
    state.expectsKey = false;
    return "def";
  }
  if (stream.match(/^\d+\b/)) return "number";
  if (stream.match(/^[^\s"#%(),={}]+/)) {
    return stream.match(/^\s*=/, false) ? "propertyName" : "atom";
  }
  const character = stream.next() ?? "";
  if ("{(".includes(character)) state.depth++;
  if ("})".includes(character)) Object.assign(state, { depth: 0, inEntry: false });
  state.inQuotes = character === '"';
  return state.inQuotes || state.depth > 1 ? "string" : null;
}

/**
 * @param {Stream} stream
 * @param {State} state
 */
function valueToken(stream, state) {
  if (stream.match(/^\\([A-Za-z]+|[^{}]?)/)) return "meta";
  if (stream.eat("{")) state.depth++;
  else if (stream.eat("}")) state.depth = Math.max(1, state.depth - 1);
  else if (stream.eat('"')) state.inQuotes &&= state.depth > 1;
  else stream.match(/^[^\\{}"]+/);
  return "string";
}

/** @param {import("@jupyterlab/codemirror").IEditorLanguageRegistry} languages */
export function addLanguages(languages) {
  const kinds = [
    { name: "BibTeX style", mime: STYLE, extensions: ["bst"], token: styleToken },
    { name: "BibTeX", mime: DATABASE, extensions: ["bib"], token: databaseToken },
  ];
  for (const { token, ...description } of kinds) {
    if (languages.getLanguages().some(({ name }) => name === description.name)) continue; // from another extension
    const parser = language.StreamLanguage.define({
      token,
      startState: () => ({ depth: 0, inEntry: false, inQuotes: false, expectsKey: false }),
      languageData: { commentTokens: { line: "%" } },
    });
    languages.addLanguage({ ...description, support: new language.LanguageSupport(parser) });
  }
}

/**
 * Give each %%bst cell the language of its content. A cell's language is not saved.
 * @param {Panel} panel
 */
export function highlightMagics(panel) {
  /** @type {WeakSet<object>} */
  const followed = new WeakSet();
  const { cells } = panel.context.model;
  const followCells = () => {
    for (const cell of cells) {
      if (cell.type !== "code" || followed.has(cell)) continue;
      followed.add(cell);
      let wasMagic = false;
      const choose = () => {
        const source = cell.sharedModel.getSource();
        const isMagic = MAGIC.test(source);
        const content = isMagic && CONTENTS.find(([, pattern]) => pattern.test(source));
        const mimeType = content ? content[0] : "text/x-ipythongfm";
        const needsChange = isMagic || wasMagic;
        wasMagic = isMagic;
        if (needsChange) cell.mimeType = isMagic ? mimeType : panel.content.codeMimetype;
      };
      cell.contentChanged.connect(choose);
      // The notebook sets the language of all cells when the kernel starts. The editor must hear
      // of that change before it hears of ours.
      cell.mimeTypeChanged.connect(() => queueMicrotask(choose));
      choose();
    }
  };
  cells.changed.connect(followCells);
  followCells();
}
