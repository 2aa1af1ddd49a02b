"""The style language: its values, its built-in functions, its syntax and its parser."""
