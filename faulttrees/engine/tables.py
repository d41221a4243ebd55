"""The node store that both kinds of decision diagram use. A node is (level, low, high), and follows its children."""

from functools import partial

import numpy as np
from numba import njit
from numpy.typing import NDArray

Integers = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]

# Kernels release the interpreter's lock, so that a worker's other threads go on. Their callers allocate for them:
# counting references to arrays would double their time, and allocating would double the time to compile them.
typed_kernel = partial(njit, cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)
kernel = typed_kernel()

# In a circuit or a family of sets, the events are numbered after the two constants.
FIRST_EVENT = 2
LEVEL, LOW, HIGH, PARENTS, SIBLINGS = range(5)
NODE_SIZE = 6
TERMINAL_LEVEL = 2**31 - 1
MOST_NODES = 1 << 26
# What a paused kernel keeps in `Table.state`.
COUNT, POSITION, DEPTH, LEFT, RIGHT = range(5)
FINISHED, PAUSED, FULL = range(3)
MOST_CACHE_ENTRIES = 1 << 22


# With its types given, a kernel that others call is not compiled again for each mix of integers.
@typed_kernel("int64(int64, int64)")
def mixed(first: int, second: int) -> int:
    product = (first * 0x2545F4914F6CDD1D + second) * 0x5851F42D4C957F2D
    return (product >> 30) & 0x3FFFFFFFF


@typed_kernel("int64(int32[:, ::1], int64, int64, int64, int64, int64)")
def find_or_add(nodes: Integers, count: int, level: int, low: int, high: int, younger: int) -> int:
    """The number of this node, which is `count` if it is new. The one function that makes nodes.

    In place of one large hash table, each node hangs in a small digital search tree under its `younger` child. That
    child was just made or visited, so the search seldom leaves the processor's cache, and growing rehashes nothing.
    """
    holder, link = younger, PARENTS
    turns = mixed(low + (level << 32), high)
    while nodes[holder, link]:
        node = nodes[holder, link]
        if nodes[node, LOW] == low and nodes[node, HIGH] == high and nodes[node, LEVEL] == level:
            return node
        holder, link = node, SIBLINGS + (turns & 1)
        turns >>= 1
    nodes[holder, link] = count
    nodes[count, LEVEL], nodes[count, LOW], nodes[count, HIGH] = level, low, high
    nodes[count, PARENTS] = nodes[count, SIBLINGS] = nodes[count, SIBLINGS + 1] = 0
    return count


@kernel
def _carry_over(old: Integers, cache: Integers) -> None:
    for entry in range(len(old)):
        place = mixed(old[entry, 0], old[entry, 1]) & (len(cache) - 1)
        cache[place, 0], cache[place, 1], cache[place, 2] = old[entry, 0], old[entry, 1], old[entry, 2]


class Table:
    def __init__(self, terminals: int, levels: int, frame_size: int) -> None:
        self.terminals = terminals
        self.nodes = np.zeros((terminals, NODE_SIZE), np.int32)
        self.nodes[:, :PARENTS] = TERMINAL_LEVEL
        # Remembers (left, right, result) of an operation, and forgets on a collision.
        self.cache = np.zeros((1, 3), np.int32)
        # Each frame goes at least one level down in one of two diagrams.
        self.stack = np.zeros((2 * levels + 2, frame_size), np.int32)
        self.state = np.array([terminals, 0, 0, -1, -1], np.int64)
        self.resize(1 << max(11, (8 * levels).bit_length()))

    @property
    def count(self) -> int:
        return int(self.state[COUNT])

    def resize(self, capacity: int) -> None:
        nodes = np.empty((capacity, NODE_SIZE), np.int32)
        nodes[: self.count] = self.nodes[: self.count]
        self.nodes = nodes
        size = 1 << (capacity - 1).bit_length()
        if len(self.cache) < min(size, MOST_CACHE_ENTRIES):
            cache = np.zeros((min(size, MOST_CACHE_ENTRIES), 3), np.int32)
            _carry_over(self.cache, cache)
            self.cache = cache

    def grow(self, most_nodes: int) -> bool:
        capacity = len(self.nodes)
        larger = min(capacity * (4 if capacity < 1 << 21 else 2), most_nodes, MOST_NODES)
        if larger > capacity:
            self.resize(larger)
        return larger > capacity
