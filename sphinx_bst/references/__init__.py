"""What the front ends share: loading, repair, selecting, formatting and citing.

`loading` reads files into an `Input`. A `Formatter` runs a style over databases and gives a
`Listing`, as `listing.from_bbl` does for a ready-made ``.bbl``. A `Bibliography` is a listing
that stands alone, with the citations inside its entries resolved by a `citing.Citer`.
"""
