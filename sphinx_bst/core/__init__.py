"""What every other package needs: diagnostics, limits, the document tree, links and files."""
