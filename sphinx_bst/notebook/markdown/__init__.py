"""Citations in Markdown source. The magic, the command, nbconvert and Sphinx all use this parser.

`scanning` searches the source outside code and comments. With it, `syntax` finds each citation
and formula, and `forms` reads a citation's command, keys and notes. `bibliography`
formats the cited entries and gives each citation its text. `tree` converts Markdown to the
document tree, for LaTeX and plain text.
"""
