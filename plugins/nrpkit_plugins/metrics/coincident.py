import numpy as np

from nrpkit import Front
from nrpkit.toolkit import FloatTable

# A reference that was read from text may differ in a float's last digits.
_NOISE = 1e-15


class Coincident:
    """The number and the share of the reference's points that the front has."""

    def measure(self, front: Front, reference: FloatTable | None, effort_limit: float) -> dict[str, float]:
        if reference is None:
            return {}

        points = front.points
        same = (reference == points).all(axis=1) if reference.shape == points.shape else False
        nearest = np.searchsorted(front.effort, reference[:, 0] * (1 - _NOISE)).clip(max=len(front) - 1)
        close = np.isclose(points[nearest], reference, rtol=_NOISE, atol=0).all(axis=1)
        count = int((same | close).sum())
        return {"coincident": count, "coincident_ratio": count / len(reference)}
