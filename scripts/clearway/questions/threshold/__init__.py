"""Which value of a parameter just meets a deadline? This is `threshold`.

`question` reads what is asked. `search` brackets the deadline among the systems of `families`, and
`crossing` interpolates between them. See "Thresholds" in docs/extended-methods.md.
"""
