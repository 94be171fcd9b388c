"""The likelihood of β and κ over the paper's range (top), and near its maximum (bottom)."""

import numpy as np
from matplotlib.colors import LogNorm

from clearway.pipeline.tables import Tables
from clearway.plotting import style
from clearway.plotting.plot import Panel, Plot
from clearway.studies.paper.fit import likelihood
from clearway.studies.paper.fit.analysis import design
from clearway.theory import published

_LEVELS = {"68%": 0.683, "95%": 0.954, "99.7%": 0.997}
_ZOOM = 5  # standard errors each way
_MOST_NODES = 250  # drawn on each side, which is as fine as print can show


def _surface(panel: Panel, data: likelihood.Design, size: int, peak: float) -> None:
    betas, kappas, surface = likelihood.grid(data, min(size, _MOST_NODES))
    drop = np.maximum(peak - surface, 1)
    beta, kappa = np.meshgrid(betas, kappas, indexing="ij")
    panel.record("surface", beta.ravel(), kappa.ravel(), log_likelihood_drop=drop.ravel())
    mesh = panel.axes.pcolormesh(
        beta, kappa, drop, norm=LogNorm(), cmap="cividis_r", rasterized=True
    )
    panel.axes.figure.colorbar(mesh, label=r"$\ln \mathcal{L}_{\max} - \ln \mathcal{L}$")


def draw(tables: Tables) -> Plot:
    plot = Plot(("beta", "kappa"), ("beta", "kappa"), height=4.6)
    whole, zoom = plot.panels
    data = design(tables.points("fit"))
    fit = tables.json("fit")
    peak = float(data.log_likelihood(fit["beta"], fit["kappa"]))
    _surface(whole, data, fit["grid"]["size"], peak)

    steps = np.linspace(-_ZOOM, _ZOOM, 300)
    betas = fit["beta"] + steps * fit["beta_stderr"]
    kappas = fit["kappa"] * np.exp(steps * fit["alpha2_stderr"])
    drop = peak - np.array([data.log_likelihood(beta, kappas) for beta in betas])
    levels = [-np.log1p(-fraction) for fraction in _LEVELS.values()]  # Wilks, with two parameters
    contours = zoom.axes.contour(
        betas, kappas, drop.T, levels, colors=style.colour(0), linewidths=0.7
    )
    for name, path in zip(_LEVELS, contours.get_paths(), strict=True):
        zoom.record(f"{name} region", *np.asarray(path.vertices).T)
    zoom.axes.plot([], [], color=style.colour(0), label=f"{', '.join(_LEVELS)} regions")
    for label, source, marker, colour in (
        (f"optimiser ({fit['method']} method)", fit, "+", style.ink()),
        ("best grid node", fit["grid"], "x", style.colour(2)),
        (
            "paper, with its rounding",
            {"beta": published.BETA, "kappa": published.KAPPA},
            "*",
            style.colour(1),
        ),
    ):
        zoom.record(label, [source["beta"]], [source["kappa"]])
        place = source["beta"], source["kappa"]
        zoom.axes.plot(*place, marker, color=colour, markersize=6, label=label)
    zoom.axes.errorbar(published.BETA, published.KAPPA, 0.005, 0.005, color=style.colour(1))
    whole.finish(r"$\beta$", r"$\kappa$", None)
    zoom.finish(r"$\beta$", r"$\kappa$")
    return plot
