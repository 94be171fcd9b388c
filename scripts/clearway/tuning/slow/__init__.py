"""Recognising a slow species, and predicting what it does to the wait.

A few particles that stay far longer than the rest can carry most of the mean. `chain` parts the
species into slow and fast ones, and guesses the wait from each number of slow particles inside.
From that, `strata` says which starts to draw more often, and `long_waits` how many samples show the
rare long waits. `clocked` makes the systems of the slow or the fast species alone.

Every method's cost depends on these, so they lie below methods/. The two estimators that they lead
to are in methods/slow/. See "A slow species" in docs/methods.md.
"""
