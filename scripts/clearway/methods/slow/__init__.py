"""Everything about a slow species: a few particles that stay far longer than the rest.

`survey` finds them, and puts what they do in the system's outlook. That is all that `direct` and
`rare` know of them. To do so, `chain` splits the species into slow and fast ones, and guesses the
wait from each number of slow particles inside. `strata` says which starts to draw more often, and
`long_waits` which rare waits the samples may miss. `dwells` does the same for trapped particles.

Two estimators are for such systems. `stratified` stands in for `direct`: it draws the starts that
hold a slow particle more often, and weights them back. `method` stands in for `rare`: it measures
the fast species alone, and puts a Poisson clock in their place. `clock` measures that clock and
gives its error (Eq. M8), and `distribution` gives the probability by a time.

See "A slow species" in docs/extended-methods.md.
"""
