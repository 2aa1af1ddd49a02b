// @ts-check
/*
 * The preview card of sphinx-bst: it shows the entry that a citation links to.
 *
 * The entry is the HTML in the link's attribute data-bst-card, or else a copy of the link's target
 * on this page. All listeners are on the document, so citations may be added at any time. This is
 * no module, because browsers do not load modules from disk.
 */
(() => {
  "use strict";

  const CITATION = 'a[data-bst-card], a.bst-footcite, a[href*="#cite-"]';
  const PROSE = "section, article, main, [role=main], .jp-RenderedHTMLCommon, body";
  const NOT_COPIED = ".bst-backlinks, .bst-links, .label";
  const ELEMENTS = new RegExp(
    "^(a|b|i|u|p|br|div|span|su[bp]|[ou]l|li|pre|blockquote|math|m[ino]|mtext|mrow|mstyle|mspace|" +
      "mpadded|mphantom|mfrac|msqrt|mroot|menclose|msu[bp]|msubsup|munder|mover|munderover|" +
      "mtable|mt[rd])$",
  );
  const FONT_STYLE = /^(font-variant|font-family|white-space|text-align):[\w-]+$/;
  const PROTOCOLS = ["http:", "https:", "ftp:", "mailto:", location.protocol];
  /** In milliseconds: a passing pointer opens no card, and has time to reach an open one. */
  const OPEN_DELAY = 120;
  const CLOSE_DELAY = 280;
  /** In pixels, from the citation and from the edge of the window. */
  const GAP = 8;

  const card = document.createElement("div");
  if (!("showPopover" in card)) return;
  card.className = "bst-card";
  card.popover = "auto";
  card.role = "note";

  /** @type {HTMLAnchorElement | null} The citation whose card is open. */
  let current = null;
  /** @type {HTMLAnchorElement | null} The citation that a finger is on, if its card was closed. */
  let tapped = null;
  let timer = 0;
  let isReturningFocus = false;

  /**
   * Return the citation around the target of an event, if it has something to show.
   * @param {Event} event
   */
  function citationOf({ target }) {
    const link = target instanceof Element ? target.closest(CITATION) : null;
    if (!(link instanceof HTMLAnchorElement) || card.contains(link)) return null;
    return link.dataset.bstCard || entryOf(link) ? link : null;
  }

  /**
   * Return the entry or footnote that a link leads to. JupyterLab shows several notebooks on one
   * page and renames ids, so the nearest match wins.
   * @param {Element | null | undefined} link
   */
  function entryOf(link) {
    if (!(link instanceof HTMLAnchorElement) || link.pathname !== location.pathname) return null;
    const id = CSS.escape(link.hash.slice(1));
    for (let scope = link.parentElement; scope; scope = scope.parentElement) {
      const target = scope.querySelector(`[id="${id}"], [data-jupyter-id="${id}"]`);
      if (target?.matches("p > span:first-child:empty")) return target.parentElement;
      if (target) return target.matches(".bst-entry, .footnote") ? target : null;
    }
    return null;
  }

  /**
   * Return the entry of a link, or all the entries of a range such as 5–7 that it is an end of.
   * @param {HTMLAnchorElement} link
   */
  function entriesOf(link) {
    const first = link.previousSibling?.textContent === "–" ? link.previousElementSibling : link;
    const last = link.nextSibling?.textContent === "–" ? link.nextElementSibling : link;
    const [start, end] = [entryOf(first), entryOf(last)];
    const siblings = [...(start?.parentElement?.children ?? [])];
    const range =
      start && end ? siblings.slice(siblings.indexOf(start), siblings.indexOf(end) + 1) : [];
    return range.length ? range : [/** @type {Element} */ (entryOf(link))];
  }

  /** @param {Element} entry */
  function copyOf(entry) {
    const copy = document.createElement("div");
    copy.append(...entry.cloneNode(true).childNodes);
    for (const element of copy.querySelectorAll(NOT_COPIED)) element.remove();
    for (const element of copy.querySelectorAll("[id], [data-jupyter-id], .bst-label, .bst-text")) {
      for (const name of ["id", "data-jupyter-id", "style"]) element.removeAttribute(name);
    }
    return copy;
  }

  /**
   * Parse an entry's HTML, and keep only text, fonts, formulas and links. Anyone who can write a
   * Markdown cell can write the attribute, and a notebook's sanitiser does not look inside it.
   * @param {string} html
   */
  function parsed(html) {
    const template = document.createElement("template");
    template.innerHTML = html;
    for (const element of template.content.querySelectorAll("*")) {
      if (!ELEMENTS.test(element.localName)) element.remove();
      for (const { name, value } of [...element.attributes]) {
        if (!isSafe(element, name, value)) element.removeAttribute(name);
      }
    }
    return template.content;
  }

  /**
   * @param {Element} element
   * @param {string} name
   * @param {string} value
   */
  function isSafe(element, name, value) {
    if (name === "style") return FONT_STYLE.test(value);
    if (name === "class") return /^bst-(label|text)$/.test(value);
    if (element instanceof MathMLElement) return !/^on|href|^id$|^autofocus$/.test(name);
    if (name !== "href" || !URL.canParse(value, location.href)) return false;
    return PROTOCOLS.includes(new URL(value, location.href).protocol);
  }

  /**
   * Take the fonts and colours from the text around the citation, so that any theme is followed.
   * @param {HTMLAnchorElement} link
   */
  function followTheme(link) {
    const prose = /** @type {Element} */ (link.closest(PROSE));
    const { color, fontFamily, fontSize } = getComputedStyle(prose);
    let background = "Canvas";
    for (let /** @type {Element | null} */ box = prose; box; box = box.parentElement) {
      const { backgroundColor } = getComputedStyle(box);
      if (/^rgba|\//.test(backgroundColor)) continue; // transparent, at least in part
      background = backgroundColor;
      break;
    }
    // The citation itself has the colour of a link under the pointer.
    const restingLink = /** @type {Element} */ (link.cloneNode());
    link.after(restingLink);
    const linkColor = getComputedStyle(restingLink).color;
    restingLink.remove();
    const values = { color, background, link: linkColor, font: fontFamily, size: fontSize };
    for (const [name, value] of Object.entries(values)) {
      card.style.setProperty(`--bst-card-${name}`, value);
    }
  }

  /** Put the card below its citation, or above it if it fits better there. */
  function place() {
    if (!current) return;
    const box = current.getBoundingClientRect();
    if (!box.width) return close();
    const [below, above] = [innerHeight - box.bottom - 2 * GAP, box.top - 2 * GAP];
    const isBelow = card.scrollHeight <= below || below >= above;
    card.style.setProperty("--bst-card-room", `${isBelow ? below : above}px`);
    const column = /** @type {Element} */ (current.closest(PROSE)).getBoundingClientRect();
    const edge = Math.min(document.documentElement.clientWidth, column.right + 3 * GAP);
    const rightmost = edge - card.offsetWidth - GAP;
    card.style.left = `${Math.max(GAP, Math.min(box.left - 2 * GAP, rightmost))}px`;
    card.style.top = `${isBelow ? box.bottom + GAP : box.top - GAP - card.offsetHeight}px`;
  }

  /** @param {HTMLAnchorElement} link */
  function open(link) {
    clearTimeout(timer);
    if (link === current || !link.isConnected) return;
    close();
    const html = link.dataset.bstCard;
    card.replaceChildren(...(html ? [parsed(html)] : entriesOf(link).map(copyOf)));
    if (link === tapped) card.prepend(linkToEntry(link));
    followTheme(link);
    document.body.append(card);
    card.style.left = "0";
    card.showPopover();
    current = link;
    link.ariaExpanded = "true";
    place();
  }

  function close() {
    clearTimeout(timer);
    if (!current) return;
    const link = current;
    current = link.ariaExpanded = null;
    if (card.contains(document.activeElement)) returnFocus(link);
    // The page's text must not have the entry twice.
    card.remove();
  }

  /** @param {HTMLAnchorElement} link */
  function returnFocus(link) {
    isReturningFocus = true;
    link.focus({ preventScroll: true });
    isReturningFocus = false;
  }

  /**
   * A tap on a citation opens the card, so the card offers the way to the entry.
   * @param {HTMLAnchorElement} link
   */
  function linkToEntry(link) {
    const arrow = Object.assign(document.createElement("a"), {
      className: "bst-card-go",
      href: link.href,
      ariaLabel: link.textContent,
    });
    arrow.addEventListener("click", (event) => {
      event.preventDefault();
      link.click();
    });
    return arrow;
  }

  /**
   * The browser would show its own tooltip on top of the card. Screen readers keep the text.
   * @param {HTMLAnchorElement} link
   */
  function dropTooltip(link) {
    if (link.title) link.ariaDescription = link.title;
    link.removeAttribute("title");
  }

  /** @param {Event} event */
  const isInCard = ({ target }) => target instanceof Node && card.contains(target);

  card.addEventListener("toggle", () => card.matches(":popover-open") || close());
  addEventListener("resize", place);
  addEventListener("scroll", (event) => isInCard(event) || place(), { capture: true });

  document.addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const link = citationOf(event);
    clearTimeout(timer);
    if (link) {
      dropTooltip(link);
      timer = window.setTimeout(open, OPEN_DELAY, link);
    } else if (current && !isInCard(event) && !event.buttons) {
      const hasFocus = current.matches(":focus-visible") || card.querySelector(":focus-visible");
      if (!hasFocus) timer = window.setTimeout(close, CLOSE_DELAY);
    }
  });

  document.addEventListener("pointerdown", (event) => {
    const link = event.pointerType === "touch" ? citationOf(event) : null;
    tapped = link === current ? null : link;
  });

  // While capturing, so that a first tap does not reach the host's own handler for links.
  document.addEventListener(
    "click",
    (event) => {
      const link = citationOf(event);
      if (link && link === tapped) {
        event.preventDefault();
        event.stopPropagation();
        open(link);
      } else if (link || (event.target instanceof Element && event.target.closest(".bst-card a"))) {
        timer = window.setTimeout(close);
      }
      tapped = null;
    },
    { capture: true },
  );

  document.addEventListener("focusin", (event) => {
    if (isReturningFocus || isInCard(event)) return;
    const link = citationOf(event);
    if (link?.matches(":focus-visible")) open(link);
    else if (link !== current) close();
  });

  // The card is at the end of the page, but its links follow the citation in the order of tabbing.
  document.addEventListener(
    "keydown",
    (event) => {
      if (!current) return;
      if (event.key === "Escape") return close();
      if (event.key !== "Tab") return;
      const stops = [current, ...card.querySelectorAll("a[href]")];
      const index = stops.findIndex((stop) => stop === document.activeElement);
      const next = index < 0 ? null : stops[index + (event.shiftKey ? -1 : 1)];
      if (next instanceof HTMLElement) {
        event.preventDefault();
        next.focus();
      } else {
        close();
      }
    },
    { capture: true },
  );
})();
