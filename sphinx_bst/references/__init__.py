"""What the front ends share: loading, repair, selecting, formatting and citing.

`loading` reads files into an `Input`, with `decoding` and `guessing` for their encodings. A
`Formatter` runs a style over a `Catalog` of databases, which `repair` has seen to, and gives a
`Listing`, as `listing.from_bbl` does for a ready-made ``.bbl``. A `Bibliography` is a listing
that stands alone, with the citations inside its entries resolved by a `citing.Citer`.

`api` is the Python interface, `arguments` has the flags that the command and the magic share,
and `choosing` compares styles.
"""
