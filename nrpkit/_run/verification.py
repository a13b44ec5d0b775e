"""The check of every release against the original instance. It trusts neither transformers nor solvers."""

import numpy as np

from nrpkit._base import bits
from nrpkit._base.arrays import ByteTable, Ints, WordTable
from nrpkit._base.errors import NrpkitError
from nrpkit._model.instance import Instance, terms_of
from nrpkit._model.population import Population


def verify(
    instance: Instance, releases: Population, node_of: Ints, pins: Ints, limit: int, solver: str
) -> tuple[ByteTable, Ints, Ints]:
    """Return the releases over requirements, as `numpy.packbits` packs them, and their true scores."""
    terms = terms_of(instance)
    size = len(instance)
    row_bytes = (size + 7) // 8

    # numpy.packbits fills each byte from its high bit, so requirement r goes to column r ^ 7.
    column = np.arange(size) ^ 7

    def by_column(of_requirements: Ints, padding: int = 0) -> Ints:
        laid_out = np.full(8 * row_bytes, padding, np.int64)
        laid_out[column] = of_requirements
        return laid_out

    source = by_column(node_of, padding=bits.NEVER)
    efforts = by_column(terms.effort.steps)
    values = by_column(terms.satisfaction.steps[:size])
    set_values = terms.satisfaction.steps[size:]

    packed = np.empty((len(releases), row_bytes), np.uint8)
    effort = np.empty(len(releases), np.int64)
    satisfaction = np.empty(len(releases), np.int64)
    for at in range(0, len(releases), bits.CHUNK):
        rows = slice(at, at + bits.CHUNK)
        count = len(releases.effort[rows])
        columns = bits.gather_columns(releases.bits[rows], source)
        # `held` has a row per requirement, while `chosen` and `complete_sets` have a row per release.
        held = columns[column]
        chosen = bits.transpose(columns, count)
        complete_sets = bits.transpose(_complete_sets(instance, held), count)

        without_sets = bits.weigh(chosen, values)
        satisfaction[rows] = without_sets + bits.weigh(complete_sets, set_values)
        effort[rows] = bits.weigh(chosen, efforts) - bits.weigh(complete_sets, terms.saved)
        packed[rows] = chosen.view(np.uint8)[:, :row_bytes]

        # A solver may overlook a set's gain or saving, and so claim worse scores than the true ones, but no more.
        claimed = releases.satisfaction[rows]
        extra_effort = releases.effort[rows] - effort[rows]
        too_good = (extra_effort < 0) | (claimed > satisfaction[rows])
        too_bad = (extra_effort > terms.saved.sum()) | ((claimed < without_sets) & (set_values >= 0).all())

        fault = (
            "is over the effort limit" if (effort[rows] > limit).any() else _broken_rule(instance, held, pins, count)
        )
        if not fault and (too_good | too_bad).any():
            fault = "does not have the effort and satisfaction claimed for it"
        if fault:
            raise NrpkitError(f"The solver {solver} returned a release that {fault}.")
    return packed, effort, satisfaction


def _complete_sets(instance: Instance, held: WordTable) -> WordTable:
    """Return a row per bundle or interaction, with a bit for each release that holds all of it."""
    terms = terms_of(instance)
    complete = np.full((len(terms.saved), held.shape[1]), ~np.uint64(0))
    sets, starts = np.unique(terms.members[:, 0], return_index=True)
    complete[sets] = np.bitwise_and.reduceat(held[terms.members[:, 1]], starts)
    return complete


def _broken_rule(instance: Instance, held: WordTable, pins: Ints, count: int) -> str | None:
    """Describe a link or pin that some release breaks. `held` has a row per requirement and a bit per release."""
    terms = terms_of(instance)
    # The last word of a row has bits beyond the releases.
    is_release = bits.pack(np.ones((1, count), bool))
    held = held & is_release
    lacked = ~held & is_release
    # A pin is treated as a link from a requirement to itself.
    to_itself = np.repeat(np.arange(len(instance))[:, None], 2, axis=1)

    # Each rule has its links, and the state of the first end and of the second in which a link is broken.
    rules = [
        (terms.requires, held, lacked, "has {} without {}, which it requires"),
        (terms.together, held, lacked, "has {} without {}, though they go together"),
        (terms.together[:, ::-1], held, lacked, "has {} without {}, though they go together"),
        (terms.excludes, held, held, "has both {} and {}, which exclude each other"),
        (to_itself[pins == bits.ALWAYS], lacked, lacked, "lacks {}, which the pins need"),
        (to_itself[pins == bits.NEVER], held, held, "has {}, which the pins rule out"),
    ]
    for links, first_state, second_state, wording in rules:
        broken = first_state[links[:, 0]] & second_state[links[:, 1]]
        if broken.any():
            first, second = links[broken.any(axis=1).argmax()]
            return wording.format(instance.ids[first], instance.ids[second])
    return None
