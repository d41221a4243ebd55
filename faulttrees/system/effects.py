"""What each mode does: at its own block, at the blocks that this feeds, and to the conditions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from faulttrees.system.network import Network, Signal
from faulttrees.system.playing import Play

# Over all signals of one play. It bounds the memory.
MOST_BITS = 800_000_000


@dataclass(frozen=True)
class Effect:
    mode: str
    local: list[Signal]
    next: list[Signal]
    # The conditions that it causes with no other failure.
    alone: list[str]


def effects_of(network: Network, modes: Sequence[str], given: Sequence[str] = ()) -> list[Effect]:
    """`given` modes, such as icing, are no failures. So a mode that needs only those causes a condition alone."""
    play = Play(network, [*([mode] for mode in modes), ()])
    signals: dict[str, list[Signal]] = defaultdict(list)
    fed: dict[str, dict[str, None]] = defaultdict(dict)
    for signal, read in network.reads.items():
        if not signal.feedback and not play.bits(signal) >> len(modes):
            signals[block := _block(signal)].append(signal)
            for one in (one for one in read if _block(one) != block):
                fed[_block(one)][block] = None
    conditions = {name: play.bits(term) for name, term in network.conditions.items()}
    if given:
        beside = Play(network, [*([mode, *given] for mode in modes), given])
        for name, term in network.conditions.items():
            conditions[name] |= 0 if (bits := beside.bits(term)) >> len(modes) else bits

    def effect(at: int, mode: str) -> Effect:
        block = mode.rpartition(".")[0]
        local, following = (
            [one for own in some for one in signals[own] if play.bits(one) >> at & 1] for some in ([block], fed[block])
        )
        return Effect(mode, local, following, [name for name, bits in conditions.items() if bits >> at & 1])

    return [effect(*one) for one in enumerate(modes)]


def _block(signal: Signal) -> str:
    return signal.output.rpartition(".")[0]


def with_one_more(network: Network, modes: Sequence[str]) -> Iterator[dict[str, list[str]]]:
    """For each mode: the conditions that it causes with a second mode and neither causes alone, with those modes."""
    every = list(network.events)
    width, singly = len(every), Play(network, [[mode] for mode in every])
    alone = {name: singly.bits(term) for name, term in network.conditions.items()}
    places, whole = {mode: at for at, mode in enumerate(every)}, (1 << width) - 1
    step = max(MOST_BITS // max(width * (width + len(network.equations)), 1), 1)
    for some in (modes[start : start + step] for start in range(0, len(modes), step)):
        # A stretch of bits for each of these modes, and within that a bit for each second mode.
        first_of_each = sum(1 << at * width for at in range(len(some)))
        failed = {mode: first_of_each << at for mode, at in places.items()}
        for at, mode in enumerate(some):
            failed[mode] |= whole << at * width
        play = Play(network, [()] * (width * len(some)), failed)
        held = {name: play.bits(term) for name, term in network.conditions.items()}
        for at, mode in enumerate(some):
            needing = (name for name in held if not alone[name] >> places[mode] & 1)
            pairs = {name: held[name] >> at * width & whole & ~alone[name] for name in needing}
            yield {name: [every[one] for one in _places(bits)] for name, bits in pairs.items() if bits}


def _places(bits: int) -> Iterator[int]:
    while bits:
        yield (lowest := bits & -bits).bit_length() - 1
        bits ^= lowest
