"""The T cell's wait for the first of many receptors, and for a hole anywhere.

`study` names the points, which other studies draw anyway. `analysis` derives each wait from them,
and `new_sites` is the figure. See "Many sites" in docs/extended-methods.md.
"""
