"""How sure is the wait, given how rough the inputs are? This is `uncertainty`.

The uncertain values become the systems of `draws`, whose answers `statistics` summarises. See
"Uncertain inputs" in docs/extended-methods.md.
"""
