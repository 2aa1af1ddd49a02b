"""What every other package needs.

`diagnostics` has errors and warnings as values, and groups those of one cause. `document`
is the tree that every writer takes. `reading` turns a file into `text`, within `limits` and
any `confinement`. `outputs` checks that a file may be replaced, and `files` replaces it safely.
`links` decides which URLs are linked and which text is private. `cache` keeps
compiled styles and templates on disk.
"""
