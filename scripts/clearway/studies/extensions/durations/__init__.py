"""The T cell's wait for a clear frame of a camera, and for a patch that must stay clear.

`study` has a system for each time, `analysis` writes their waits, and `new_durations` is the
figure. See "Frames" and "A region that must stay clear" in docs/extended-methods.md.
"""
