"""What a journal decides besides the entries, and what a paper cites.

The results are a `citation_style`, a `template` and a `paper`. `reading` has the entry points and
the cache. `precedence` combines a template with the user's settings, with the `families` of
well-known styles, and with what `detection` finds out about any other style. `class_macros`
typesets a bibliography with a template's macros. `fetching` downloads what a paper lacks.

The rest runs LaTeX sources, and is imported only if the cache has no result. `document` runs a
paper in `tolerant`, a mode of our TeX that skips what it does not know. LaTeX and the general
packages are replaced by `packages`, `hooks`, `commands` and the macros in ``stand_ins``. `files`
finds the journal's and the author's files. `body` finds the citations. Then `trials` lets the
template cite a few invented works, and `inference` turns what it printed into a citation style.
"""
