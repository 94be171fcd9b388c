"""A film of the particles around a moment at which the region is clear.

`script` chooses the film's times and how far out it needs particles. `tracks` draws the particles,
and `moves` takes them from one frame to the next. `scene` draws them, for the still figure in
`plot` and for the frames in `animation`. See "A film of a clearing" in docs/extended-methods.md.
"""
