import numpy as np

from nrpkit import Front
from nrpkit.toolkit import FloatTable


class Spacing:
    """Schott's (1995) standard deviation of the distance to the nearest point, in steps along the axes.

    Each axis is scaled by the range of the reference, or of the front itself where there is none.
    """

    lower_is_better = ("spacing",)

    def measure(self, front: Front, reference: FloatTable | None, effort_limit: float) -> dict[str, float]:
        if len(front) < 2:
            return {"spacing": 0.0}

        span = np.ptp(front.points if reference is None else reference, axis=0)
        points = front.points / np.where(span > 0, span, 1)
        gaps = np.diff(points, axis=0).sum(axis=1)
        # On a staircase, the nearest point is the one before or the one after.
        nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
        return {"spacing": float(nearest.std(ddof=1))}
