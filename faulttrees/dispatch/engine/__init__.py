"""Flying with items inoperative, in plain Python. Only `trees` imports numba."""
