"""The common mode analysis: why the failures under each AND gate are independent."""

from config.example.answers import answer, ask, checklist, does_not_apply, prevented, required
from config.example.author import Author
from config.example.brakes.trees import CHANNELS
from config.example.brakes.zones import COMMAND_SOFTWARE, DEAD_CHANNEL, MONITOR_SOFTWARE, ZONES

JUSTIFICATIONS = {
    "@all_modes": "The normal mode shares no supply, valve or bay with the others. The accumulator keeps its charge "
    "behind a check valve when the blue supply fails. Tyre burst is an event of its own.",
    "@both_channels": "Each channel has its own supply and its own bay. The pedal sensors, which they share, are an "
    "event of their own.",
    "@both_errors": "Different teams develop the two lanes from separate requirements, for different processors.",
    "@dragging_top": "The valves are hydraulic, in a wheel bay. The monitor is electronic, with its own sensors.",
    "@aircraft_top": "The reversers are driven by their engines, and take no signal from either kind of brake.",
    **{f"@by_supply{n}": "The monitor has its own reference, and works from the 28 V input." for n in CHANNELS},
    **{f"@by_lane{n}": "The lanes share only their supply, which has a monitor of its own." for n in CHANNELS},
}

LIKE_CHANNELS = "An error that stops both channels ends only the normal mode. The others use no software."
_LANES = ("@both_errors", *(f"@by_lane{n}" for n in CHANNELS))
# The part of the starter checklist that the example applies.
CHECKLIST = {
    "Software and tools": [
        required("@lanes_apart", "A monitor lane shares no code and no compiler with its command lane.", *_LANES),
        prevented(LIKE_CHANNELS, "@both_channels", "@all_modes"),
        does_not_apply("No software is common to the inputs of these gates."),
    ],
    "External supplies": [prevented("Each channel has its own bus, and each hydraulic supply its own pump.")],
    "Routing": [
        required("@lines_apart", "The lines of the two supplies are kept apart.", "@all_modes"),
        prevented("Each channel has its own loom, on its own side of the aircraft.", "@both_channels"),
        does_not_apply("No line or loom runs to more than one input of these gates."),
    ],
    "Tasks and staff": [prevented("Redundant items are serviced at different visits, and tested afterwards.")],
    "Electrical disturbance": [prevented("The electronics are qualified for lightning and radiated fields.")],
}
SHARED_VALUES = {
    f"Software: {COMMAND_SOFTWARE}": [prevented(LIKE_CHANNELS)],
    f"Software: {MONITOR_SOFTWARE}": [prevented(LIKE_CHANNELS)],
    **{f"Zone: 12{n} {ZONES[f'12{n}'][0]}": [prevented(DEAD_CHANNEL)] for n in CHANNELS},
    f"Zone: 148 {ZONES['148'][0]}": [prevented("A guard parts the accumulator from the blue supply and its valves.")],
}


def write_cma(author: Author) -> None:
    cma = author.write(
        "cma",
        "@cma",
        "Independence in the wheel brakes",
        "Each AND gate claims that its inputs fail independently. This analysis tests those claims.",
        *checklist(CHECKLIST),
        scope="The AND gates of the four fault trees, against a shortened checklist. The design facts are assumed.",
    )
    names = {author.keys[name]: name for name in JUSTIFICATIONS}
    topics = {claim: names[gate] for claim, (gate, _) in ask(author, cma).items()}
    answer(author, cma, topics, CHECKLIST | SHARED_VALUES, JUSTIFICATIONS)
