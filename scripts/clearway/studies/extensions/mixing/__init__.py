"""The mixing law: at high density, a mixture clears as one species would.

`study` has the mixtures, `analysis` compares each with one species, and `mixing_law` is the figure.
See "Several species" in docs/extended-methods.md.
"""
