"""The ways to measure a mean time. Each predicts its cost, draws samples and summarises them.

Start with `choice`, which says which one runs and why. `method.Method` is what each provides. They
are `paper`, `direct`, `truncated`, `rare/` and the two in `slow/`, and the docs on methods have a
section for each.

A `point.Point` is a system with its method. Its samples become a `measurement.Measurement`, which
holds one of the `distributions` of the wait, and `exponential` tests that distribution. `crowd`,
`cells` and `starts` set up the large-box kernel, with random numbers from `uniforms`. `sobol` has
evenly spread ones, for uncertain inputs. `lockstep` sets up the kernel for small boxes. `budget`
turns a precision into a number of samples.
"""
