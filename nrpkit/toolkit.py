"""Everyday helpers for plugins, the built-in ones included. docs/plugins.md lists them."""

from nrpkit._base.arrays import (
    Bools,
    BoolTable,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Words,
    WordTable,
    both_ways,
    neighbours,
    non_dominated,
    pairs,
    spread,
)
from nrpkit._base.bits import gather, pack, unpack
from nrpkit._base.errors import folded, listing, nearest, quoted, redacted, shortened, unknown
from nrpkit._base.files import bundled, csv_rows, inert, located, read_bytes, replacing, write_text
from nrpkit._base.labels import Labels
from nrpkit._base.limits import LIMITS, at_most
from nrpkit._base.signals import uninterrupted
from nrpkit._cli.terminal import command, progress_bar, say, show_table, warn
from nrpkit._model.amounts import Exact, decimal, exact
from nrpkit._model.instance import exact_efforts, satisfaction_steps
from nrpkit._run.budget import read_effort, unit_warnings
from nrpkit._run.pins import positions

__all__ = [
    "LIMITS",
    "BoolTable",
    "Bools",
    "Exact",
    "FloatTable",
    "Floats",
    "IntTable",
    "Ints",
    "Labels",
    "WordTable",
    "Words",
    "at_most",
    "both_ways",
    "bundled",
    "command",
    "csv_rows",
    "decimal",
    "exact",
    "exact_efforts",
    "folded",
    "gather",
    "inert",
    "listing",
    "located",
    "nearest",
    "neighbours",
    "non_dominated",
    "pack",
    "pairs",
    "positions",
    "progress_bar",
    "quoted",
    "read_bytes",
    "read_effort",
    "redacted",
    "replacing",
    "satisfaction_steps",
    "say",
    "shortened",
    "show_table",
    "spread",
    "uninterrupted",
    "unit_warnings",
    "unknown",
    "unpack",
    "warn",
    "write_text",
]
