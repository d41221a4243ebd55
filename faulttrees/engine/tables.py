"""The node store that both kinds of decision diagram use. A node is (level, low, high), and follows its children."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Integers = NDArray[np.int32]
Floats = NDArray[np.float64]

# Kernels release the interpreter's lock, so that a worker's other threads go on.
kernel = njit(cache=True, nogil=True, error_model="numpy")
# For a kernel that allocates nothing: counting references to its arrays would double its time.
inner_kernel = njit(cache=True, nogil=True, error_model="numpy", _nrt=False)

LEVEL, LOW, HIGH = 0, 1, 2
TERMINAL_LEVEL = 2**31 - 1
# An entry of the unique table is a node's number under a few bits of its hash, which spare most looks at the node.
NUMBER_BITS = 26
MOST_NODES = 1 << NUMBER_BITS
# What a paused kernel keeps in `Table.state`.
COUNT, POSITION, DEPTH, LEFT, RIGHT = range(5)
FINISHED, PAUSED, FULL = range(3)
MOST_CACHE_ENTRIES = 1 << 22


@inner_kernel
def mixed(first: int, second: int) -> int:
    product = (first * 0x2545F4914F6CDD1D + second) * 0x5851F42D4C957F2D
    return (product >> 30) & 0x3FFFFFFFF


@inner_kernel
def find_or_add(nodes: Integers, unique_table: Integers, count: int, level: int, low: int, high: int) -> int:
    """The number of this node, which is `count` if it is new. The one function that makes nodes."""
    hashed = mixed(low + (level << 32), high)
    tag = hashed >> 29 << NUMBER_BITS
    mask = len(unique_table) - 1
    place = hashed & mask
    while unique_table[place]:
        node = unique_table[place] ^ tag
        if node < MOST_NODES and nodes[node, LOW] == low and nodes[node, HIGH] == high and nodes[node, LEVEL] == level:
            return node
        place = (place + 1) & mask
    unique_table[place] = tag | count
    nodes[count, LEVEL], nodes[count, LOW], nodes[count, HIGH] = level, low, high
    return count


@inner_kernel
def _index(nodes: Integers, unique_table: Integers, first: int, count: int) -> None:
    for node in range(first, count):
        find_or_add(nodes, unique_table, node, nodes[node, LEVEL], nodes[node, LOW], nodes[node, HIGH])


@inner_kernel
def _carry_over(old: Integers, cache: Integers) -> None:
    for entry in range(len(old)):
        place = mixed(old[entry, 0], old[entry, 1]) & (len(cache) - 1)
        cache[place, 0], cache[place, 1], cache[place, 2] = old[entry, 0], old[entry, 1], old[entry, 2]


class Table:
    def __init__(self, terminals: int, levels: int, frame_size: int) -> None:
        self.terminals = terminals
        self.nodes = np.full((terminals, 3), TERMINAL_LEVEL, np.int32)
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
        if capacity != len(self.nodes):
            nodes = np.empty((capacity, 3), np.int32)
            nodes[: self.count] = self.nodes[: self.count]
            self.nodes = nodes
        size = 1 << (capacity - 1).bit_length()
        self.unique_table = np.zeros(2 * size, np.int32)
        _index(self.nodes, self.unique_table, self.terminals, self.count)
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
