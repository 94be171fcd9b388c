"""Eqs. 1 to 5 of Newby & Allard (2016). Times are returned as logarithms, which cannot overflow.

Eqs. 1 and 4 are in the paper's unit L²/D. Eq. 5 is in L0²/D.
"""

import math


def log_green_coefficient(n: int) -> float:
    """Return ln A_N by Eq. 2, where A_N = Γ(N/2) / (2 π^(N/2) (N - 2))."""
    if n < 3:
        raise ValueError(f"Eqs. 1 and 2 need N ≥ 3, not {n}")
    return math.lgamma(n / 2) - n / 2 * math.log(math.pi) - math.log(2 * (n - 2))


def log_small_gap_time(n: int, gap: float, capacitance: float) -> float:
    """Return ln T in L²/D by Eq. 1, T ~ 2^N A_N / (C_N ε)^(N - 2), which holds as ε → 0."""
    return n * math.log(2) + log_green_coefficient(n) - (n - 2) * math.log(capacitance * gap)


def capacitance_from_time(n: int, gap: float, log_time: float) -> float:
    """Solve Eq. 1 for the capacitance C_N, given ln T in L²/D."""
    return math.exp((log_small_gap_time(n, gap, 1.0) - log_time) / (n - 2))


def capacitance_expansion(n: float, alpha2: float, alpha1: float = 1.5) -> float:
    """Return the capacitance by Eq. 3, C_N ~ √(2N / πe) (1 + α₁ ln N / N + α₂ / N)."""
    return math.sqrt(2 * n / (math.pi * math.e)) * (1 + (alpha1 * math.log(n) + alpha2) / n)


def log_large_n_time(n: float, gap: float, kappa: float, beta: float = 2.0) -> float:
    """Return ln T in L²/D by Eq. 4, T ~ κ / (N^β ε^(N - 2)), which holds as N → ∞."""
    return math.log(kappa) - beta * math.log(n) - (n - 2) * math.log(gap)


def log_infinite_box_time(occupancy: float, kappa: float) -> float:
    """Return ln T in L0²/D by Eq. 5, T ~ κ exp(N0) / N0², as L → ∞ and then N0 → ∞."""
    return math.log(kappa) + occupancy - 2 * math.log(occupancy)


def alpha1_from_beta(beta: float) -> float:
    """Return the α₁ = β - 1/2 of Eq. 3, from the exponent β of Eq. 4."""
    return beta - 0.5


def alpha2_from_kappa(kappa: float) -> float:
    """Return the α₂ = ln(2 / (√π κ)) - 1 of Eq. 3, from the prefactor κ of Eq. 4."""
    return math.log(2 / (math.sqrt(math.pi) * kappa)) - 1
