"""The fault trees, and the dependence diagram of the first."""

from collections.abc import Iterator

from assessments.documents.core.edits import Add
from config.example.author import ASSUMED, Author, record
from faulttrees.exchange.conversion import convert

CHANNELS = (1, 2)
AFTER_V1 = {"model": "exposed", "exposure": "15 s"}


def _gate(ref: str, gate_type: str, description: str, *inputs: str, **more: object) -> Add:
    return record("gate", ref, type=gate_type, description=description, inputs=list(inputs), **more)


def _event(ref: str, description: str, item: str, *modes: str, **more: object) -> Add:
    return record("event", ref, description=description, item=item, rate_from=list(modes), **more)


def write_loss_of_braking(author: Author) -> None:
    author.write(
        "fault_tree",
        "@loss_tree",
        "Loss of all wheel braking",
        "All three braking modes fail in one flight, or a burst tyre cuts the lines of both supplies.",
        _gate("@loss_top", "or", "Loss of all wheel braking", "@all_modes", "@tyre_burst", budget=5e-7),
        _gate("@all_modes", "and", "All three braking modes are lost", "@normal", "@alternate", "@accumulator"),
        _gate("@normal", "or", "The normal mode is lost", "@green", "@normal_valves", "@pedals", "@both_channels"),
        _gate("@both_channels", "and", "The control unit gives no brake commands", "@channel1", "@channel2"),
        _gate("@alternate", "or", "The alternate mode is lost", "@blue", "@alternate_valves"),
        _event("@green", "The green supply is lost", "Green supply", "@green_mode"),
        _event("@normal_valves", "The normal valves pass no pressure", "Normal valves", "@normal_valves_mode"),
        _event("@pedals", "The pedal sensors give no signal", "Pedal sensors", "@pedals_mode"),
        *(_event(f"@channel{n}", f"Channel {n} shuts down", f"Channel {n}", "@channel_lost") for n in CHANNELS),
        _event("@blue", "The blue supply is lost", "Blue supply", "@blue_mode"),
        _event(
            "@alternate_valves", "The alternate valves pass no pressure", "Alternate valves", "@alternate_valves_mode"
        ),
        _event("@accumulator", "The emergency mode is lost", "Accumulator", "@accumulator_mode"),
        record(
            "event",
            "@tyre_burst",
            description="Tyre debris cuts the green and the blue brake lines",
            rate_from=["@both_lines"],
        ),
        top=["@loss_top"],
        evident_top=True,
        scope="Every mode is taken to work at dispatch, and is needed until the end of the landing.",
    )


def write_dependence_diagram(author: Author) -> None:
    author.keys["@loss_diagram"] = convert(author.document("@loss_tree"), by=author.analyst).key


def _channel_brakes(n: int) -> Iterator[Add]:
    yield _gate(f"@brakes{n}", "or", f"Channel {n} commands braking", f"@by_supply{n}", f"@by_lane{n}")
    yield _gate(f"@by_supply{n}", "and", f"A bad supply corrupts channel {n}", f"@supply{n}", f"@supply_monitor{n}")
    yield _gate(f"@by_lane{n}", "and", f"A wrong command leaves channel {n}", f"@command{n}", f"@monitor{n}")
    yield _event(
        f"@supply{n}",
        f"Supply {n} goes bad after V1",
        f"Supply {n}",
        "@supply_off_limits",
        "@supply_ripple",
        **AFTER_V1,
    )
    yield _event(
        f"@supply_monitor{n}",
        f"Supply monitor {n} is stuck valid",
        f"Supply monitor {n}",
        "@supply_unwatched",
        model="latent",
        check_interval=6000,
        budget=1.2e-3,
    )
    yield _event(f"@command{n}", f"Command lane {n} errs after V1", f"Command lane {n}", "@wrong_command", **AFTER_V1)
    yield _event(
        f"@monitor{n}",
        f"Monitor lane {n} cannot trip",
        f"Monitor lane {n}",
        "@command_unwatched",
        model="latent",
        check_interval=100,
    )


def write_inadvertent_braking(author: Author) -> None:
    error = {"type": "development_error"}
    author.write(
        "fault_tree",
        "@late_tree",
        "Inadvertent braking after V1",
        "A channel commands braking in the 15 s from V1 to rotation, and its monitor lets the command through.",
        _gate(
            "@late_top",
            "or",
            "Inadvertent braking of all wheels after V1",
            "@brakes1",
            "@brakes2",
            "@both_errors",
            budget=2.5e-9,
        ),
        *(one for n in CHANNELS for one in _channel_brakes(n)),
        _gate("@both_errors", "and", "Both lanes agree on a wrong command", "@command_error", "@monitor_error"),
        record(
            "event",
            "@command_error",
            description="An error in developing the command lane",
            item="Command lane 1",
            **error,
        ),
        record(
            "event",
            "@monitor_error",
            description="An error in developing the monitor lane",
            item="Monitor lane 1",
            **error,
        ),
        top=["@late_top"],
        scope="Only the control unit can brake all wheels at once. Either channel is taken to be in command, which "
        "errs on the safe side. Braking that begins before V1 lets the crew reject the take-off.",
    )


def write_dragging_brake(author: Author) -> None:
    author.write(
        "fault_tree",
        "@dragging_tree",
        "Undetected dragging of one brake",
        "A valve leaks pressure into a brake while the temperature monitor cannot warn.",
        _gate("@dragging_top", "and", "Undetected dragging of one brake", "@leak", "@warning"),
        _event("@leak", "A valve leaks pressure into one brake", "Normal valves", "@leak_mode"),
        _event(
            "@warning",
            "The temperature monitor cannot warn",
            "Brake temperature monitor",
            "@warning_mode",
            model="latent",
            check_interval=500,
        ),
        top=["@dragging_top"],
        scope="A leak is found by the walk-round after the flight at the latest, so it counts for a whole flight.",
    )


def write_loss_of_deceleration(author: Author) -> None:
    other_system = {"type": "undeveloped", "model": "fixed", "source": ASSUMED}
    author.write(
        "fault_tree",
        "@aircraft_tree",
        "Unannunciated loss of deceleration",
        "The aircraft's tree. It brings in the logic of the wheel brakes' tree by a transfer.",
        _gate("@aircraft_top", "and", "Unannunciated loss of deceleration", "@reversers", "@no_grip", budget=5e-9),
        _gate("@no_grip", "or", "The wheels do not slow the aircraft", "@loss_top", "@speed_brakes", budget=1e-6),
        _event("@reversers", "The reversers are lost", "Reversers", probability=4e-3, budget=5e-3, **other_system),
        _event(
            "@speed_brakes",
            "The speed brakes are lost on a slippery runway",
            "Speed brakes",
            probability=4e-7,
            budget=5e-7,
            **other_system,
        ),
        top=["@aircraft_top"],
        scope="Every loss of wheel braking counts as unannunciated. Reversers and speed brakes belong to other "
        "systems, which are assumed to use four fifths of their budgets.",
    )
