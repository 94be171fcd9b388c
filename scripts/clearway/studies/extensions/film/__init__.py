"""A film of the T cell's patch around a moment at which it is empty.

`study` has its config section, and `new_film` is the still figure and the animation. See "A film of
a clearing" in docs/extended-methods.md.
"""
