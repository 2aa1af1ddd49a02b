"""Tools for people who choose, change or write a style.

`style_text` finds the commands and words in a style's text. On it, `functions` shows one function
(``--show``), and `deriving` merges changed functions into a style (``--based-on``).

The other tools follow a run of the interpreter. `steps` records each word (``--trace``). `origins`
records where each value came from: for `explaining`, which takes an entry apart (``--explain``),
and for `failures`, which finds the word and the calls behind an error. `checking` looks for such
errors with generated entries (``check``).

`by_example` finds a style from one reference (``--like``), `previews` formats the same entries
with many styles, and `gallery` shows them on one page. `codes` lists the diagnostics.
"""
