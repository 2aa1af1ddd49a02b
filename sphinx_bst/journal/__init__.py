"""What a journal decides besides the entries: citations, labels and macros."""
