"""Counting bits, which machine code does in one instruction."""

from typing import Any


def count_ones(word: Any) -> int:
    return int(word).bit_count()
