"""Choosing a style: `specimens` runs many styles on an `excerpt`, and `gallery` shows them."""
