"""Tables of bits, 64 to a word: column `c` of a row is bit `c % 64` of its word `c // 64`."""

import numpy as np

from nrpkit._base.arrays import BoolTable, Ints, WordTable

# Sources for `gather`, and where a requirement went when it has no node.
NEVER = -1
ALWAYS = -2

# Rows handled at a time, so that the temporaries stay in the processor's cache.
CHUNK = 1024


def words(columns: int) -> int:
    """Return the words in a row; at least one, so that no row is empty."""
    return max(1, (columns + 63) // 64)


def pack(table: BoolTable) -> WordTable:
    """Pack each row of a table."""
    packed = np.zeros((table.shape[0], 8 * words(table.shape[1])), np.uint8)
    packed[:, : (table.shape[1] + 7) // 8] = np.packbits(table, axis=1, bitorder="little")
    return packed.view(np.uint64)


def unpack(bits: WordTable, columns: int) -> BoolTable:
    """Undo `pack`."""
    as_bytes = np.ascontiguousarray(bits).view(np.uint8)
    return np.unpackbits(as_bytes, axis=1, count=columns, bitorder="little").view(bool)


def transpose(bits: WordTable, columns: int) -> WordTable:
    """Swap rows and columns without unpacking, by exchanging ever smaller squares within 64 × 64 blocks."""
    rows, width = bits.shape
    padded = np.zeros((64 * words(rows), width), np.uint64)
    padded[:rows] = bits
    blocks = np.ascontiguousarray(padded.reshape(-1, 64, width).transpose(1, 2, 0))
    for side in (32, 16, 8, 4, 2, 1):
        halves = blocks.reshape(32 // side, 2, -1)
        # `side` ones and `side` zeros in turn, such as 0x5555… for 1.
        mask = np.uint64((2**64 - 1) // (2**side + 1))
        moved = ((halves[:, 0] >> np.uint64(side)) ^ halves[:, 1]) & mask
        halves[:, 1] ^= moved
        halves[:, 0] ^= moved << np.uint64(side)
    return np.ascontiguousarray(blocks.transpose(1, 0, 2)).reshape(64 * width, -1)[:columns]


def gather_columns(bits: WordTable, source: Ints) -> WordTable:
    """Return one row for each `source`: that column of `bits`, or all zeros (NEVER) or all ones (ALWAYS)."""
    columns = transpose(bits, 64 * bits.shape[1])
    # ALWAYS and NEVER are negative, so as indices they pick these two rows from the end.
    constants = np.zeros((2, columns.shape[1]), np.uint64)
    constants[ALWAYS] = ~np.uint64(0)
    return np.concatenate((columns, constants))[source]


def gather(bits: WordTable, source: Ints) -> WordTable:
    """Return the table whose column `c` is column `source[c]` of `bits`."""
    gathered = np.empty((len(bits), words(len(source))), np.uint64)
    for at in range(0, len(bits), CHUNK):
        chunk = bits[at : at + CHUNK]
        gathered[at : at + CHUNK] = transpose(gather_columns(chunk, source), len(chunk))
    return gathered


def weigh(bits: WordTable, weights: Ints) -> Ints:
    """Sum the weights of each row's set bits exactly, with one population count per binary digit of the weights."""
    totals = np.zeros(len(bits), np.int64)
    for sign in (1, -1):
        sizes = np.maximum(sign * weights, 0)
        digits = np.arange(int(sizes.max(initial=0)).bit_length())
        # A plane marks the columns whose weight has one binary digit set.
        planes = pack((sizes >> digits[:, None]) & 1 > 0)
        for digit, plane in enumerate(planes):
            counts = np.bitwise_count(bits & plane).sum(axis=1, dtype=np.int64)
            totals += sign * (counts << digit)
    return totals
