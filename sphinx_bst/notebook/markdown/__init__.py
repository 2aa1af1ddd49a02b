"""Citations in Markdown: finding them in the source, and giving them their text."""
