"""The ways to measure a mean time. Each predicts its cost, draws samples and summarises them.

`method` lists the methods, and `choice` says which one runs. Each has one estimator or several,
which are the subclasses of `point.Point` in `paper`, `direct`, `truncated`, `rare/` and `slow/`.

An `Order` asks for so many of a point's samples, and `budget` says how many a precision takes. They
become a `measurement.Measurement`, which holds one of the `distributions` of the wait, and
`exponential` tests that distribution. `crowd`, `cells` and `starts` set up the large-box kernel,
with random numbers from `uniforms`, and `lockstep` the kernel for small boxes. `sobol` has evenly
spread numbers, for uncertain inputs.
"""
