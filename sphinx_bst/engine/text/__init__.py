"""The string built-ins, as pure functions of an alphabet and a text."""
