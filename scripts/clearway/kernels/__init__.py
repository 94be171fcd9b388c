"""The simulation kernels, which Numba compiles. They take and return only arrays and numbers.

`paper` is the published algorithm. `lockstep` runs the paper's model in a small box, with many
samples side by side, and `crowd/` runs everything else. `moves` has its steps, and `exit_time` a
hop's time, from tables that ship with the package. `jit` compiles a kernel, and `cache` keeps the
result. See "`paper`" and "`direct`" in docs/methods.md.
"""
