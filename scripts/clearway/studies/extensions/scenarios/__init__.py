"""Users' own systems, in physical units, from the config's `scenarios`.

`scenario` reads one, `study` chooses its points, and `analysis` writes its answers. The figures are
`scenarios` and `sweeps`. See docs/sweeps.md, and "Thresholds" in docs/extended-methods.md.
"""
