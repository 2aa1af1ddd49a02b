"""The string built-ins, as pure functions.

An `alphabet` defines what a character, a letter and a capital are. BibTeX's alphabet works on
bytes, `unicode` has those of Unicode mode, and `upbibtex` that of Japanese styles. `strings` and
`names` implement the built-ins for any alphabet. They use `braces` to split a string into groups.
"""
