/* The dialog that chooses a notebook's databases, style, template or paper, with a preview. */

import { apputils, element, markdownView, widgets } from "./host.js";
import { describe } from "./problems.js";
import { restore } from "./restore.js";
import { METADATA_KEY, ask, contentOf } from "./server.js";

const { Dialog } = apputils;
const PREVIEW_PAUSE = 120;
const PAPER = /\.(tex|ltx|aux)$/i;
const KINDS = {
  numeric: "Numbers or labels",
  authoryear: "Author and year",
  super: "Superscripts",
};
/** @type {Record<string, string>} */
const ORIGINS = { project: "In this project", "built-in": "Built in", TeX: "Installed with TeX" };

/** @param {import("./live.js").LiveNotebook} live */
export async function chooseSettings(live) {
  const { panel } = live;
  const { problems, ...choices } = await ask("choices", panel, contentOf(panel));
  if (!choices.settings) throw new Error(problems[0].message);
  const form = new SettingsForm(panel, /** @type {Replies["choices"]} */ (choices));
  const note = "Apply also turns the text from sphinx-bst notebook back into typed citations.";
  if (live.reply.isResolved) form.node.append(element("p", { className: "bst-note" }, note));
  const dialog = new Dialog({
    title: "Citations and Bibliography",
    body: form,
    buttons: [Dialog.cancelButton(), Dialog.okButton({ label: "Apply" })],
    focusNodeSelector: "input[type=search]",
  });
  dialog.addClass("bst-dialog");
  const { button, value } = await dialog.launch();
  if (!button.accept || (live.reply.isResolved && !(await restore(panel)))) return;
  panel.model?.setMetadata(METADATA_KEY, value);
  await live.update();
}

class SettingsForm extends widgets.Widget {
  #databases = element("div", { className: "bst-databases" });
  #other = element("input", { placeholder: "Another file, such as ../library.bib" });
  #document = element("select");
  #kind = element("select");
  #search = element("input", { type: "search", placeholder: "Search, or type a path" });
  #styles = element("select", { size: 9, ariaLabel: "Styles" });
  #problems = element("ul");
  #previewTitle = element("h3", {}, "Preview");
  #timer = 0;
  #previews = 0;

  /**
   * @param {Panel} panel
   * @param {Replies["choices"]} choices
   */
  constructor(panel, choices) {
    super();
    this.panel = panel;
    this.choices = choices;
    this.preview = markdownView(panel);
    const { bib = [], template, citation_style: kind = "", style = "" } = choices.settings;
    const chosen = [bib].flat();
    const paper = chosen.find((name) => PAPER.test(name));
    this.style = style;

    for (const name of new Set([...chosen, ...choices.databases])) {
      if (name !== paper) this.#addDatabase(name, chosen.includes(name));
    }
    this.#other.onchange = () => {
      if (this.#other.value.trim()) this.#addDatabase(this.#other.value.trim(), true);
      this.#other.value = "";
    };
    this.#other.oninput = (event) => event.stopPropagation(); // half a name has no preview
    this.#document.append(
      new Option("None", ""),
      documents("Template: the journal's format", "template", [template, ...choices.documents]),
      documents("Paper: its format, databases and list", "paper", [paper, ...choices.documents]),
    );
    this.#document.value = paper ? `paper:${paper}` : template ? `template:${template}` : "";
    this.#document.onchange = () => this.#listStyles((this.style = "")); // it names its own
    const kinds = Object.entries(KINDS).map(([value, label]) => new Option(label, value));
    this.#kind.append(new Option("As the style has them", ""), ...kinds);
    this.#kind.value = kind;
    this.#search.oninput = () => this.#listStyles(this.#search.value.trim());
    this.#search.onkeydown = ({ key }) => void (key === "ArrowDown" && this.#styles.focus());
    this.#styles.onchange = () => (this.style = this.#styles.value);
    this.#listStyles("");

    const fields = element(
      "div",
      { className: "bst-fields" },
      field("Databases", this.#databases, this.#other),
      field("Style", this.#search, this.#styles),
      field("LaTeX template or paper", this.#document),
      field("Citations", this.#kind),
    );
    this.addClass("bst-settings");
    this.node.append(
      fields,
      element(
        "section",
        { className: "bst-preview" },
        this.#previewTitle,
        this.preview.node,
        this.#problems,
      ),
    );
    fields.onchange = fields.oninput = () => {
      clearTimeout(this.#timer);
      this.#timer = window.setTimeout(() => this.#showPreview(), PREVIEW_PAUSE);
    };
    // A link in the preview would leave the dialog.
    this.preview.node.inert = true;
  }

  /** Return the settings for the metadata. Options that the form lacks stay as they were. */
  getValue() {
    const [role, file] = this.#document.value.split(/:(.*)/);
    const databases = [...this.#databases.querySelectorAll("input")].filter((box) => box.checked);
    const names = [...databases, this.#other].map(({ value }) => value.trim());
    const bib = [role === "paper" ? file : "", ...names].filter(Boolean);
    const before = this.choices.settings;
    const isSamePaper = role === "paper" && [before.bib].flat().includes(file);
    const settings = {
      ...before,
      bib: bib.length ? bib : "",
      style: this.style,
      template: role === "template" ? file : isSamePaper && before.template,
      citation_style: this.#kind.value,
    };
    const isUnset = (/** @type {string} */ name, /** @type {unknown} */ value) =>
      !value && ["bib", "style", "template", "citation_style"].includes(name);
    return Object.fromEntries(Object.entries(settings).filter((pair) => !isUnset(...pair)));
  }

  /** @override */
  onAfterAttach() {
    // A dialog dresses each <select> as a drop-down menu, but this one is a list.
    this.#styles.closest(".jp-select-wrapper")?.replaceWith(this.#styles);
    this.#styles.className = "";
    this.#showPreview();
  }

  /**
   * @param {string} name
   * @param {boolean} checked
   */
  #addDatabase(name, checked) {
    const box = element("input", { type: "checkbox", value: name, checked });
    this.#databases.append(element("label", {}, box, name));
  }

  /**
   * List the styles that contain `query`. While the user types, the best of them is chosen.
   * @param {string} query
   */
  #listStyles(query) {
    const { styles, defaultStyle } = this.choices;
    const wanted = query.toLowerCase();
    const matches = styles.filter(({ name }) => name.toLowerCase().includes(wanted));
    const best = matches.find(({ name }) => name.toLowerCase() === wanted) ?? matches[0];
    if (query) this.style = best?.name ?? query;
    else this.#search.value = "";

    const standard = this.#document.value ? "That of the template or paper" : defaultStyle;
    const options = query ? [] : [new Option(`${standard} (default)`, "")];
    if (this.style && !matches.some(({ name }) => name === this.style)) {
      options.push(new Option(this.style));
    }
    const groups = [...new Set(matches.map(({ origin }) => origin))].map((origin) => {
      const names = matches.filter((style) => style.origin === origin).map(({ name }) => name);
      const label = ORIGINS[origin] ?? origin;
      return element("optgroup", { label }, ...names.map((name) => new Option(name)));
    });
    this.#styles.replaceChildren(...options, ...groups);
    this.#styles.value = this.style;
  }

  async #showPreview() {
    if (this.isDisposed) return;
    const number = ++this.#previews;
    this.node.ariaBusy = "true";
    const content = { ...contentOf(this.panel), settings: this.getValue() };
    /** @type {Reply<"preview">} */
    const reply = await ask("preview", this.panel, content).catch(({ message }) => ({
      problems: [{ severity: /** @type {const} */ ("error"), place: "", message }],
    }));
    if (number !== this.#previews || this.isDisposed) return;
    this.#previewTitle.textContent = reply.style ? `Preview of ${reply.style}` : "Preview";
    this.#problems.replaceChildren(...reply.problems.map((problem) => describe(problem)));
    await this.preview.show(reply.markdown ?? "");
    this.node.ariaBusy = "false";
  }
}

/**
 * @param {string} title
 * @param {HTMLElement[]} controls
 */
function field(title, ...controls) {
  for (const control of controls) control.ariaLabel ??= title;
  return element("fieldset", {}, element("legend", {}, title), ...controls);
}

/**
 * @param {string} label
 * @param {string} role
 * @param {(string | undefined)[]} names
 */
function documents(label, role, names) {
  const files = [...new Set(names.filter(Boolean))];
  const options = files.map((name) => new Option(`${name}, as the ${role}`, `${role}:${name}`));
  return element("optgroup", { label, hidden: !files.length }, ...options);
}
