import numpy as np

from nrpkit import Front
from nrpkit.toolkit import FloatTable


class Spread:
    """Δ of Deb et al. (2002): 0 for even gaps from one end of the reference to the other.

    Each axis is scaled by the range of the reference.
    """

    lower_is_better = ("spread",)

    def measure(self, front: Front, reference: FloatTable | None, effort_limit: float) -> dict[str, float]:
        if reference is None:
            return {}

        span = np.ptp(reference, axis=0)
        scale = np.where(span > 0, span, 1)
        points = front.points / scale
        ends = reference[[0, -1]] / scale

        gaps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        missed = np.linalg.norm(points[[0, -1]] - ends, axis=1).sum()
        uneven = np.abs(gaps - gaps.mean()).sum() if len(gaps) else 0
        whole = missed + gaps.sum()
        return {"spread": float((missed + uneven) / whole) if whole else 0.0}
