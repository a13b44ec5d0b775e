"""What a run gives back."""

import html
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np

from nrpkit._base.arrays import Bools, BoolTable, ByteTable, Floats, FloatTable, Ints, spread
from nrpkit._base.errors import NrpkitError, listing
from nrpkit._model.amounts import Amounts, decimal

Status: TypeAlias = Literal["optimal", "approximate", "time_limit", "interrupted"]

# The most ids that front.csv names, over all its rows.
_MOST_IDS = 2_000_000


class Release(NamedTuple):
    """A point of a front. It is `proven` if no release can dominate it."""

    effort: float
    satisfaction: float
    requirements: tuple[str, ...]
    proven: bool


class Front(Sequence[Release]):
    """One release per non-dominated point, by rising effort. Solving or loading a result makes it.

    Attributes:
        ids: The requirements, in the instance's order.
        effort: Each release's effort.
        satisfaction: Each release's satisfaction.
        proven: Marks the releases that nothing can dominate.
        packed: `selected` after `numpy.packbits(axis=1)`, an eighth of its size.
    """

    def __init__(
        self, ids: tuple[str, ...], effort: Amounts, satisfaction: Amounts, packed: ByteTable, proven: Bools
    ) -> None:
        self.ids = ids
        self.effort: Floats = effort.floats
        self.satisfaction: Floats = satisfaction.floats
        self.packed = packed
        self.proven = proven
        self._effort = effort
        self._satisfaction = satisfaction
        self._ids = np.array(ids, dtype=object)

    @property
    def points(self) -> FloatTable:
        """Rows of (effort, satisfaction)."""
        return np.column_stack((self.effort, self.satisfaction))

    @property
    def selected(self) -> BoolTable:
        """A row per release and a column per requirement."""
        return np.unpackbits(self.packed, axis=1, count=len(self.ids)).view(bool)

    @property
    def sizes(self) -> Ints:
        """The number of requirements in each release."""
        return self._sizes

    @cached_property
    def _sizes(self) -> Ints:
        return np.bitwise_count(self.packed).sum(axis=1, dtype=np.uint32).astype(np.int64)

    @cached_property
    def _listed(self) -> Bools:
        """Mark evenly spaced rows, few enough that together they hold at most `_MOST_IDS` ids."""
        count = len(self)
        while True:
            rows = spread(len(self), count)
            total = int(self.sizes[rows].sum())
            if total <= _MOST_IDS:
                return np.isin(np.arange(len(self)), rows)
            count = max(1, min(count - 1, count * _MOST_IDS // total))

    def __len__(self) -> int:
        return len(self.effort)

    @overload
    def __getitem__(self, row: int) -> Release: ...
    @overload
    def __getitem__(self, row: slice) -> list[Release]: ...
    def __getitem__(self, row: int | slice) -> Release | list[Release]:
        if isinstance(row, slice):
            return [self[one] for one in range(len(self))[row]]
        chosen = self._ids[np.unpackbits(self.packed[row], count=len(self.ids)).view(bool)]
        return Release(float(self.effort[row]), float(self.satisfaction[row]), tuple(chosen), bool(self.proven[row]))

    def __repr__(self) -> str:
        return f"<Front: {len(self):,} releases, effort {decimal(self.effort[0])} to {decimal(self.effort[-1])}>"

    def _repr_html_(self) -> str:
        releases = [self[row] for row in spread(len(self), 12).tolist()]
        rows = "".join(
            f"<tr><td>{decimal(one.effort)}</td><td>{decimal(one.satisfaction)}</td>"
            f"<td>{html.escape(listing(one.requirements))}</td></tr>"
            for one in releases
        )
        return (
            f"<table><caption>{len(releases)} of {len(self):,} releases</caption>"
            f"<tr><th>effort</th><th>satisfaction</th><th>requirements</th></tr>{rows}</table>"
        )


def listed_rows(front: Front) -> Bools:
    """Mark which rows of front.csv name their requirements."""
    return front._listed


def amounts_of(front: Front) -> tuple[Amounts, Amounts]:
    """Return a front's exact efforts and satisfactions."""
    return front._effort, front._satisfaction


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A front and how it was found.

    Attributes:
        status: "optimal" only when the whole front is proven.
        config: The parameters that the run used, nested as in the config.
        curve: The hypervolume after each iteration, for solvers that iterate.
        reference: The (effort, satisfaction) rows that the metrics compare with, if any.
        notes: What the solver or the kernel has to tell the user.
        warnings: The doubts about whether this is the problem that the user meant.
        curve_evaluations: The evaluations spent at each point of `curve`, where they were counted.
        plugins: The package and version of each component that is not built in.
    """

    front: Front
    status: Status
    metrics: dict[str, float]
    instance_name: str
    instance_hash: str
    effort_limit: float
    solver: str
    seed: int
    config: dict[str, Any]
    curve: tuple[float, ...]
    reference: FloatTable | None
    notes: tuple[str, ...]
    version: str
    warnings: tuple[str, ...] = ()
    curve_evaluations: tuple[int, ...] = ()
    plugins: dict[str, str] = field(default_factory=dict)

    @property
    def best(self) -> Release:
        """The most satisfying release found within the limit."""
        return self.front[-1]

    def __repr__(self) -> str:
        return f"<Result: {self._headline()}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self._headline())}</p>{self.front._repr_html_()}"

    def _headline(self) -> str:
        return (
            f"{self.solver} on {self.instance_name} within {decimal(self.effort_limit)}, {self.status}, "
            f"{len(self.front):,} releases, best satisfaction {decimal(self.front.satisfaction[-1])}"
        )


@contextmanager
def opened(folder: str | os.PathLike[str], name: str, what: str, newest: int) -> Iterator[Any]:
    """Read a stored answer's JSON, and turn any error in the block that builds the answer into an NrpkitError."""
    try:
        stored = json.loads((Path(folder) / name).read_bytes())
        if stored["format"] > newest:
            newer = f"{what} format {stored['format']}, which is newer than format {newest} of this nrpkit"
            raise NrpkitError(f"{folder} is in {newer}. Upgrade nrpkit to open it.")
        yield stored
    except NrpkitError:
        raise
    except OSError as error:
        raise NrpkitError(f"{folder} holds no {what}: cannot read {error.filename}: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, ArithmeticError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise NrpkitError(f"The {what} in {folder} is damaged ({type(error).__name__}: {error}).") from None
