/* The search box of the gallery. Its text is put into the page. */

const part = (/** @type {string} */ selector) =>
  /** @type {HTMLElement & {value: string}} */ (document.querySelector(selector));
const [form, search, kind, count] = ["form", "form input", "form select", "form output"].map(part);
// Without accents, case, and the differences between dashes and between quotation marks.
const folded = (/** @type {string} */ text) =>
  text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[\p{Pd}\u2212]+/gu, "-")
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/\s+/g, " ")
    .trim();
const styles = Array.from(document.querySelectorAll(".style"), (section) => ({
  section: /** @type {HTMLElement} */ (section),
  text: folded(section.textContent),
}));

const hint = part(".no-match");

function filter() {
  const phrase = folded(search.value);
  const ofKind = styles.filter(({ section }) => [section.dataset.kind, ""].includes(kind.value));
  // Punctuation is what tells styles apart, so the exact phrase wins if any style has it.
  let shown = ofKind.filter(({ text }) => text.includes(phrase));
  if (!shown.length) {
    const words = phrase.match(/[\p{L}\p{N}]+/gu) ?? [];
    shown = ofKind.filter(({ text }) => words.every((word) => text.includes(word)));
  }
  for (const style of styles) style.section.hidden = !shown.includes(style);
  count.value = `${shown.length} of ${styles.length}`;
  hint.hidden = shown.length > 0;
}

form.addEventListener("input", () => {
  filter();
  scrollTo(0, Math.min(scrollY, part("main").offsetTop - form.offsetHeight));
});
// After Back, the browser restores the query later than this script runs.
addEventListener("pageshow", () => setTimeout(filter));
form.addEventListener("submit", (event) => event.preventDefault());
form.hidden = false;
filter();
