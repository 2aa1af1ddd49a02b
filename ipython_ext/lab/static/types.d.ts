/* What the server replies (see display.py and editing.py), and how JupyterLab loads extensions. */

/** The member `sphinx_bst` of a notebook's metadata. It may have any other option too. */
type Settings = {
  version: number;
  bib?: string[];
  style?: string;
  template?: string;
  citation_style?: string;
};

interface Problem {
  severity: "error" | "warning" | "information";
  message: string;
  place: string;
  line?: number | null;
  /** The position of a cell, or the path of a file under the root, to open. */
  cell?: number;
  path?: string | null;
}

/** If an action fails, its reply has only the problems. */
type Replies = {
  display: {
    cells: Record<number, string>;
    footer: string;
    cards: Record<string, string>;
    listCell: number | null;
    status: string;
    isResolved: boolean;
    watched: string[];
    stamp: number;
  };
  changed: { stamp: number };
  complete: { entries: Completion[] };
  choices: {
    settings: Settings;
    databases: string[];
    documents: string[];
    styles: { name: string; origin: string }[];
    defaultStyle: string;
  };
  preview: { markdown: string; style: string };
  restore: { sources: (string | null)[]; settings: Settings | null };
};

type Reply<Action extends keyof Replies> = Partial<Replies[Action]> & { problems: Problem[] };

type Completion = Record<"key" | "afterAt" | "authors" | "year" | "title", string>;

/** By the name of a package, and then by its version. */
type SharedModules = Record<string, Record<string, { get(): Promise<() => unknown> }>>;

interface Window {
  _JUPYTERLAB: Record<
    string,
    {
      sharedModules?: SharedModules;
      init(sharedModules: SharedModules): void;
      get(name: string): Promise<() => unknown>;
    }
  >;
}

type App = import("@jupyterlab/application").JupyterFrontEnd;
type Panel = import("@jupyterlab/notebook").NotebookPanel;
type Cell = import("@jupyterlab/cells").Cell;
type MarkdownCell = import("@jupyterlab/cells").MarkdownCell;
