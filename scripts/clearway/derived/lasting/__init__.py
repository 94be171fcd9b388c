"""The wait until the region has stayed empty for a time δ.

`equivalent` gives the system with a binding rate that is simulated in its place. `wait` joins that
system's distribution to what is known exactly, and adds the model's error. See "A region that must
stay clear" in docs/extended-methods.md.
"""
