"""Flying with items inoperative, in plain Python. Only `trees` and `cycles` import numba."""
