"""The physics: the system, its Green's functions, the asymptotic formulas and units."""
