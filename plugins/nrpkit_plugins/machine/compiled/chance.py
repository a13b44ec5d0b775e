"""Random numbers and hashes in compiled code."""

from typing import Any

import numpy as np

from nrpkit_plugins.machine.compiled.bits import ONE
from nrpkit_plugins.machine.compiled.kernels import helper

# The step of a counter that `mix` turns into random words.
GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def new_stream(rng: np.random.Generator) -> int:
    """Draw the start of a counter that a kernel turns into random words with `mix`."""
    return int(rng.bit_generator.random_raw()) >> 1


@helper
def mix(word: Any) -> Any:
    """Scramble a word (the SplitMix64 finaliser). On a counter it gives a stream of random words."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@helper
def uniform(counter: Any) -> float:
    """Turn a counter into a random number from 0 up to 1."""
    return np.int64(mix(counter) >> np.uint64(11)) * 2.0**-53


@helper
def row_hash(bits: Any, row: int) -> Any:
    code = ONE
    for word in range(bits.shape[1]):
        code = mix(code ^ bits[row, word]) + ONE
    return code
