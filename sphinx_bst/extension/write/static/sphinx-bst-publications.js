// @ts-check
/*
 * The filter box and the copy buttons of a bibliography. They are made here, so that a page without
 * scripts has no dead controls. Their words are in the bibliography's data-bst-* attributes.
 */
(() => {
  "use strict";

  const ENTRY = ".bst-entry, .bst-item";
  /** In milliseconds. */
  const COPIED_FOR = 1600;
  const TWO_SHEETS = "M5.5 5.5h8v9h-8zM3.5 11.5h-1v-10h8v2";
  const TICK = "M2.5 8.5l4 4l7-9";

  /**
   * Return `text` without capitals and accents.
   * @param {string} text
   */
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

  /**
   * Return what a reader sees of an entry, with the headings above it.
   * @param {Element} entry
   */
  function textOf(entry) {
    const texts = [entry.querySelector(".bst-text")?.textContent];
    for (let group = entry.closest(".bst-group"); group; ) {
      texts.push(group.firstElementChild?.textContent);
      group = group.parentElement?.closest(".bst-group") ?? null;
    }
    return folded(texts.join(" "));
  }

  /** @param {HTMLElement} bibliography */
  function addFilterBox(bibliography) {
    const { bstFilter: placeholder, bstNone: nothingMatches = "" } = bibliography.dataset;
    const input = Object.assign(document.createElement("input"), {
      type: "search",
      placeholder,
      ariaLabel: placeholder,
    });
    const status = document.createElement("output");
    const box = Object.assign(document.createElement("div"), { className: "bst-filter" });
    box.append(input, status);
    bibliography.prepend(box);

    // Hiding an item must not renumber the others.
    for (const list of bibliography.querySelectorAll("ol")) {
      const items = [...list.children].filter((item) => item instanceof HTMLLIElement);
      items.forEach((item, index) => {
        if (!item.hasAttribute("value")) item.value = list.start + (list.reversed ? -index : index);
      });
    }
    const entries = [...bibliography.querySelectorAll(ENTRY)];
    const texts = entries.map(textOf);

    function apply() {
      const words = folded(input.value).split(/[\s,]+/).filter(Boolean);
      const matches = texts.map((text) => words.every((word) => text.includes(word)));
      entries.forEach((entry, index) => entry.toggleAttribute("hidden", !matches[index]));
      for (const group of bibliography.querySelectorAll(".bst-group")) {
        group.toggleAttribute("hidden", !group.querySelector(`:is(${ENTRY}):not([hidden])`));
      }
      const count = matches.filter(Boolean).length;
      status.value = !words.length ? "" : count ? `${count} / ${entries.length}` : nothingMatches;
    }

    input.addEventListener("input", apply);
    // A link in the page's contents may lead to a group that the filter hides.
    addEventListener("hashchange", () => {
      const target = document.getElementById(location.hash.slice(1));
      if (!bibliography.contains(target) || !target?.closest("[hidden]")) return;
      input.value = "";
      apply();
      target.scrollIntoView();
    });
  }

  /**
   * @param {HTMLDetailsElement} source
   * @param {DOMStringMap} words
   */
  function addCopyButton(source, { bstCopy = "", bstCopied = "" }) {
    const code = /** @type {HTMLElement} */ (source.querySelector("pre"));
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "bst-copy",
      ariaLive: "polite",
    });
    /**
     * @param {string} label
     * @param {string} path
     */
    function show(label, path) {
      button.title = button.ariaLabel = label;
      button.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
    }
    show(bstCopy, TWO_SHEETS);
    button.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(code.textContent ?? "");
      } catch {
        // A site without HTTPS may not use the clipboard, so the reader copies the selection.
        source.open = true;
        getSelection()?.selectAllChildren(code);
        return;
      }
      show(bstCopied, TICK);
      setTimeout(show, COPIED_FOR, bstCopy, TWO_SHEETS);
    });
    source.after(button);
  }

  for (const bibliography of document.querySelectorAll("[data-bst-filter], [data-bst-copy]")) {
    if (!(bibliography instanceof HTMLElement)) continue;
    if (bibliography.dataset.bstFilter) addFilterBox(bibliography);
    for (const source of bibliography.querySelectorAll("details.bst-source")) {
      addCopyButton(/** @type {HTMLDetailsElement} */ (source), bibliography.dataset);
    }
  }
})();
