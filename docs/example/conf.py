project = "Shallow Water Notes"

extensions = ["sphinx_bst"]
bst_bibfiles = ["refs.bib"]
# For a journal's style, put its .bst file beside this file and name it in bst_style,
# or name its LaTeX template in bst_template.
bst_compress = True
bst_style_options = {"links": ["pdf", "code"]}

exclude_patterns = ["_build"]
html_show_copyright = False
