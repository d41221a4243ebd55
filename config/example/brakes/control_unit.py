"""The brake control unit: a piece-part FMEA, a functional FMEA, and the FMES that sums them."""

from collections.abc import Iterator

from assessments.documents.core.edits import Add
from config.example.author import ASSUMED, STANDARD, Author, record
from fmea.summarising import add_missing_rows

SHUT_DOWN = "The channel shuts down"
SUPPLY_UNWATCHED = "A bad supply voltage would go unnoticed"
COMMAND_UNWATCHED = "A wrong brake command would go unnoticed"
NO_EFFECT = "No effect"

SHUTS_DOWN = {
    "end_effect": SHUT_DOWN,
    "severity": "Minor",
    "detection_method": "Channel fault message",
    "compensating_provisions": "The other channel takes over.",
}
HARMLESS = {"end_effect": NO_EFFECT, "severity": "No safety effect"}
HIDES_A_FAILURE = {"severity": "Minor", "latent": True, "second_failure_severity": "Catastrophic"}
STUCK_VALID = HIDES_A_FAILURE | {
    "local_effect": "The monitor always reports a valid supply",
    "end_effect": SUPPLY_UNWATCHED,
    "detection_method": "Bench test",
    "check_interval": 6000,
    "second_failure": "The +5 V supply leaves its tolerance",
}
TRIPS = SHUTS_DOWN | {"local_effect": "The monitor reports a good supply as invalid"}

# Name, designators, quantity, rate of one, and each mode with its ratio and consequences.
MONITOR_PARTS = (
    ("Comparator", "U1, U2", 2, "60 FIT", (("Output stuck high", 0.6, STUCK_VALID), ("Output stuck low", 0.4, TRIPS))),
    ("Voltage reference", "U3", 1, "50 FIT", (("Open", 0.7, STUCK_VALID), ("Short", 0.3, TRIPS))),
    ("AND gate", "U4", 1, "25 FIT", (("Output stuck high", 0.8, STUCK_VALID), ("Output stuck low", 0.2, TRIPS))),
    ("Divider resistor", "R1 to R4", 4, "5 FIT", (("Open", 0.8, STUCK_VALID), ("Value drifts", 0.2, TRIPS))),
    ("Filter capacitor", "C1", 1, "10 FIT", (("Loses capacitance", 1.0, HARMLESS),)),
)


def _monitor_records() -> Iterator[Add]:
    for number, (name, designators, quantity, rate, modes) in enumerate(MONITOR_PARTS):
        part = f"@part{number}"
        yield record(
            "item", part, name=name, designators=designators, quantity=quantity, rate=rate, rate_source=ASSUMED
        )
        for mode, ratio, consequences in modes:
            yield record("failure_mode", item=name, part=[part], failure_mode=mode, mode_ratio=ratio, **consequences)


def write_monitor_fmea(author: Author) -> None:
    author.write(
        "fmea",
        "@monitor_fmea",
        "Supply monitor, piece-part",
        "Each part of the circuit that watches a control channel's +5 V supply.",
        *_monitor_records(),
        item="Supply monitor",
        severity_scale="aircraft",
        scope="A window comparator, which shuts its channel down when the supply is too high or too low.",
        ground_rules="One part fails at a time. Rates are for one channel.",
        assumptions="The parts, rates and ratios are assumed. They are chosen to come to the standard's 1.429e-7 "
        "per hour for a monitor that is stuck valid.",
    )


FUNCTIONS = {
    "+5 V supply": "Power both lanes",
    "Command lane": "Compute the brake pressure",
    "Valve driver": "Drive the normal valves",
    "Monitor lane": "Cut off a wrong command",
}


def _mode(ref: str, item: str, mode: str, per_million_hours: float, local_effect: str, **more: object) -> Add:
    source = STANDARD if item == "+5 V supply" else ASSUMED
    words = {
        "item": item,
        "failure_mode": mode,
        "function": FUNCTIONS[item],
        "local_effect": local_effect,
        "rate_source": source,
    }
    return record("failure_mode", ref, rate=f"{per_million_hours} fpmh", **words | (more or SHUTS_DOWN))


def write_channel_fmea(author: Author) -> None:
    author.write(
        "fmea",
        "@channel_fmea",
        "Control channel, functional",
        "The functional blocks of one of the brake control unit's two like channels.",
        _mode("@supply_off_limits", "+5 V supply", "Out of tolerance", 0.2143, "The supply monitor trips"),
        _mode("", "+5 V supply", "Short to ground", 0.2857, "Both lanes lose power"),
        _mode("@supply_ripple", "+5 V supply", "Filtering lost", 0.3571, "Ripple trips the supply monitor"),
        _mode("", "+5 V supply", "Open", 0.5714, "Both lanes lose power"),
        _mode("", "+5 V supply", "Drift within tolerance", 0.1429, "None", **HARMLESS),
        _mode("", "Command lane", "Stops", 22, "The monitor lane misses the command, and trips"),
        _mode("@wrong_command", "Command lane", "Computes a wrong command", 4, "The monitor lane disagrees, and trips"),
        _mode("", "Valve driver", "Gives no current", 6, "The monitor lane reads the current back, and trips"),
        _mode("", "Monitor lane", "Trips without cause", 10, "A good command is cut off"),
        _mode(
            "",
            "Monitor lane",
            "Cannot trip",
            2,
            "Every command passes",
            end_effect=COMMAND_UNWATCHED,
            detection_method="Self-test at power-up",
            check_interval=100,
            second_failure="The command lane computes a wrong command",
            **HIDES_A_FAILURE,
        ),
        item="Control channel",
        severity_scale="aircraft",
        scope="A supply, a command lane, a monitor lane and a valve driver. The supply monitor has its own FMEA.",
        ground_rules="One block fails at a time. Rates are for one channel.",
        assumptions="The supply's rates are the standard's. The others are assumed, and chosen to come to its "
        "4.35e-5 per hour for the loss of a channel.",
    )


def write_fmes(author: Author) -> None:
    fmes = author.write(
        "fmes",
        "@fmes",
        "Control channel",
        "The channel's failure modes, summed by effect. The fault trees take their rates from these rows.",
        item="Control channel",
        sources=["@monitor_fmea", "@channel_fmea"],
        effect_level="end_effect",
        scope="One of the two like channels, with its supply monitor.",
    )
    add_missing_rows(fmes, by=author.analyst)
    rows = {row["effect"]: row.key for row in author.rows(fmes, "fmes_row")}
    author.keys |= {
        "@channel_lost": rows[SHUT_DOWN],
        "@supply_unwatched": rows[SUPPLY_UNWATCHED],
        "@command_unwatched": rows[COMMAND_UNWATCHED],
    }
