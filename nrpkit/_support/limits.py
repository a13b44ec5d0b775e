"""The sizes above which nrpkit refuses at once. docs/configuration.md lists them for users."""

from nrpkit._support.errors import NrpkitError

REQUIREMENTS = 50_000
BUNDLES = 50_000
LINKS = 1_000_000
VALUES = 5_000_000
FILE_BYTES = 100_000_000
UNPACKED_BYTES = 200_000_000
CELLS = 20_000_000
POPULATION = 200_000
POPULATION_CELLS = 500_000_000


def at_most(count: int, limit: int, what: str, advice: str = "") -> None:
    """Refuse a `count` of `what` above its limit."""
    if count > limit:
        raise NrpkitError(f"Too many {what}: {count:,}, and the limit is {limit:,}. {advice}".rstrip())
