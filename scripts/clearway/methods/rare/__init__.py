"""The rare-event method, which infers a long mean time from short trials.

`starts` says how a trial begins (Eqs. M1 and M7), and `horizon` when it is cut off. `trials` turns
the trials into a mean time (Eq. M4), which `tail` corrects for what lies past the horizon (Eqs. M5
and M6), and `transient` for a uniform start. `method` puts these together, and checks the result.
See "`rare`" in docs/methods.md, and "Rare events" in docs/extended-methods.md.
"""
