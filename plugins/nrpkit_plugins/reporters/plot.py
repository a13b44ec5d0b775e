import warnings
from pathlib import Path

import numpy as np

from nrpkit import Instance, Result, Unit
from nrpkit.toolkit import FloatTable, replacing, shortened, spread
from nrpkit_plugins.machine.processes.early import Early

_MOST_STEPS = 4000
_MOST_MARKERS = 300


class Plot(Early):
    """front.png: a step plot of the front, the reference and the limit."""

    libraries = ("matplotlib.figure", "matplotlib.backends.backend_agg")

    def report(self, instance: Instance, result: Result, folder: Path) -> Path:
        return self._do(_draw, instance.unit, result, folder)


def _draw(unit: Unit, result: Result, folder: Path) -> Path:
    from matplotlib.figure import Figure

    def stairs(points: FloatTable) -> FloatTable:
        """Return the x and the y of a front's corners, with the last step drawn on to the limit."""
        corners = points[spread(len(points), _MOST_STEPS)]
        at_the_limit = (result.effort_limit, points[-1, 1])
        return np.vstack((corners, at_the_limit)).T

    figure = Figure(figsize=(8, 5), dpi=120)
    axes = figure.add_axes((0.11, 0.11, 0.86, 0.8))

    front = result.front
    if result.reference is not None and not np.array_equal(result.reference, front.points):
        label = f"reference, {len(result.reference):,} releases"
        axes.step(*stairs(result.reference), where="post", color="#c3c9d2", linewidth=3, label=label)
    label = f"{result.solver}, {len(front):,} releases ({result.status.replace('_', ' ')})"
    axes.step(*stairs(front.points), where="post", color="#1f5fbf", linewidth=1.2, label=label)
    if len(front) <= _MOST_MARKERS:
        axes.plot(front.effort, front.satisfaction, ".", color="#1f5fbf", markersize=5)
    axes.axvline(result.effort_limit, color="#c2410c", linestyle="--", label=f"limit {unit.show(result.effort_limit)}")

    axes.set(xlabel=f"Effort ({unit.name})" if unit.name else "Effort", ylabel="Satisfaction")
    axes.set_title(shortened(result.instance_name), loc="left", parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", frameon=False)

    path = folder / "front.png"
    with replacing(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(partial, format="png")
    return path
