"""The kernel for large boxes, and for every feature of the model.

Start with `run`, which explains it. `world` lays out the arrays, `arrivals` and `births` create
particles only when they could matter, `pools` keeps each species' particles, and `looks` finds
those inside. `barrier` steps across a barrier, `trapping` is for particles that are trapped for a
while, and `graded` for a binding rate that depends on the count. See "`direct`" in docs/methods.md,
and "The general model" in docs/extended-methods.md.
"""
