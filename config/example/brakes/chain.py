"""The loss of all wheel braking once more, as a Markov model that is drawn without the tree."""

from collections.abc import Iterator
from itertools import combinations

from assessments.documents.core.edits import Add
from config.example.author import Author, record

MODES = ("normal", "alternate", "emergency")
ALL_WORK, NO_BRAKING = "All modes work", "No braking"
DEGRADED = [lost for count in (1, 2) for lost in combinations(MODES, count)]


def _state(lost: tuple[str, ...]) -> str:
    left = [mode for mode in MODES if mode not in lost]
    if not lost or not left:
        return ALL_WORK if left else NO_BRAKING
    return f"{lost[0].capitalize()} lost" if len(lost) == 1 else f"Only {left[0]} left"


def _transitions() -> Iterator[Add]:
    for lost in ((), *DEGRADED):
        rates = {_state((*lost, mode)): mode for mode in MODES if mode not in lost}
        rates[NO_BRAKING] = f"{rates[NO_BRAKING]} + tyre" if NO_BRAKING in rates else "tyre"
        for target, rate in rates.items():
            yield record("markov_transition", source=_state(lost), target=target, rate=rate)


def _parameter(name: str, description: str, **value: object) -> Add:
    return record("markov_parameter", name=name, description=description, **value)


def write_markov_model(author: Author) -> None:
    author.write(
        "markov",
        "@loss_chain",
        "Loss of all wheel braking",
        "The three braking modes as a chain of eight states. It takes the same rates as the fault tree.",
        _parameter("channel", "One control channel shuts down.", value_from=["@channel_lost"]),
        _parameter(
            "equipment",
            "One failure ends the normal mode.",
            value_from=["@green_mode", "@normal_valves_mode", "@pedals_mode"],
        ),
        _parameter("normal", "With both channels lost in one 5 h flight.", value="equipment + channel^2 * 5 h"),
        _parameter("alternate", "The blue supply or its valves.", value_from=["@blue_mode", "@alternate_valves_mode"]),
        _parameter("emergency", "The accumulator.", value_from=["@accumulator_mode"]),
        _parameter("tyre", "Debris cuts both brake lines.", value_from=["@both_lines"]),
        record("markov_state", name=ALL_WORK, initial=True),
        *(record("markov_state", name=_state(lost)) for lost in DEGRADED),
        record("markov_state", name=NO_BRAKING, failed=True),
        *_transitions(),
        record(
            "markov_check",
            description="Every lost mode is repaired before the next flight.",
            every="flight",
            repairs="; ".join(f"{_state(lost)} -> {ALL_WORK}" for lost in DEGRADED),
        ),
        failure="Loss of all wheel braking",
        evident_top=True,
    )
