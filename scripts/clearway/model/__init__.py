"""The physical model: the particles, the box, and what it means for the region to be clear.

`system` has the System. Its parameters are in `specification` and `species`, each declared once as
`parameters` says, and `equilibrium` has what follows from them exactly. `motion` and `trapping` say
how a particle moves, and `ending` what ends the wait. `counts` gives the exact distribution of the
number inside, and `hard` that for particles with a size. `limits`, `sites` and `lasting` refuse
what has not been checked. `reduced` makes a system of some of the species alone.

Lengths are in L0 and times in L0²/D. See "The model" in docs/methods.md, and "The general model"
in docs/extended-methods.md.
"""
