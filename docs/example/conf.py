project = "Shallow Water Notes"

extensions = ["sphinx_bst"]
bst_bibfiles = ["refs.bib"]
# To use a journal's style, put its .bst file beside this one and name it here.
bst_style = "plain-web"
bst_compress = True

exclude_patterns = ["_build"]
html_show_copyright = False
