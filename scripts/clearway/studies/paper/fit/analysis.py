"""tables/fit.json: β and κ on the paper's design, and the prefactor of Eq. 5."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from clearway.pipeline.tables import Row
from clearway.studies.paper.fit import likelihood
from clearway.studies.paper.fit.prefactors import prefactors
from clearway.studies.statistics import mean_with_error, measured, scaled_means, sources_of
from clearway.theory import asymptotics, published


def design(points: pd.DataFrame) -> likelihood.Design:
    """Return what the likelihood needs from the fit's table of points."""
    columns = (points.particles, points.samples, scaled_means(points), points.relative_error)
    return likelihood.Design(*(np.asarray(column, float) for column in columns))


def _is_the_papers(study: Row) -> bool:
    papers = list(published.FIT_PARTICLES), list(published.FIT_EMPTY_PROBABILITIES)
    return (study["particles"], study["empty_probabilities"]) == papers


def _exponential_check(points: pd.DataFrame) -> dict[str, Any]:
    """Test whether the times are exponential, with a standard deviation equal to their mean."""
    variation = points.relative_error * np.sqrt(points.samples)
    fisher = -2 * np.log(points.exponential_p_value).sum()
    return measured("variation", *mean_with_error(variation, points.samples**-0.5)) | {
        "points": len(points),
        "rejected_at_5_percent": int((points.exponential_p_value <= 0.05).sum()),
        "combined_p_value": float(special.chdtrc(2 * len(points), fisher)),
    }


def fit(points: pd.DataFrame, density: pd.DataFrame, study: Row, fig4: Row) -> dict[str, Any]:
    """Fit β and κ to the study's own points, and Eq. 5's prefactors to those of Fig. 4.

    `study` and `fig4` are the config's sections `fit` and `density`.
    """
    data = design(points)
    best = likelihood.maximise(data)
    held, held_stderr = likelihood.fit_kappa(data, 2.0)
    residuals = (1 - 1 / data.ratios(best.beta, best.kappa)) / data.relative_errors
    limits = study["prefactor_range"]
    return (
        measured("beta", best.beta, best.beta_stderr)
        | measured("kappa", best.kappa, best.kappa * best.log_kappa_stderr)
        | measured("alpha1", asymptotics.alpha1_from_beta(best.beta), best.beta_stderr)
        | measured("alpha2", asymptotics.alpha2_from_kappa(best.kappa), best.log_kappa_stderr)
        | measured("kappa_beta2", held, held_stderr)
        | prefactors(density, fig4, min(limits), max(limits))
        | sources_of(points)
        | {
            "paper_design": _is_the_papers(study),
            "samples_per_point": study["samples"],
            "correlation": best.covariance[0, 1] / (best.beta_stderr * best.log_kappa_stderr),
            "chi_squared": float(np.sum(residuals**2)),
            "degrees_of_freedom": len(points) - 2,
            "grid": {"size": study["grid"]} | likelihood.check_on_grid(data, best, study["grid"]),
            "exponential": _exponential_check(points),
        }
    )
