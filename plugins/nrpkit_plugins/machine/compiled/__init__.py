"""Compiling with Numba, and the bit and random-number routines that compiled code calls."""
