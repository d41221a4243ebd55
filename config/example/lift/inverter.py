"""The inverter: its bill of materials, the FMEA that is predicted from it, and the FMES that sums that."""

from assessments.documents.cases.live import LiveCase
from config.example.author import Author, record
from fmea.parts.bill_import import apply_import, plan_import
from fmea.prediction.bills import read_bill
from fmea.prediction.handbook import published
from fmea.summarising import add_missing_rows

BILL = """\
Designators,Type,Style,Quality,Value,Applied,Rated,Rise,Details
Q1-Q6,MOSFET,Power,JANTX,,,200 W,35,
C1-C4,Capacitor,CFR,M,47 uF,400 V,900 V,10,
U1-U3,Microcircuit,Linear,B-1,,,,15,transistors = 250; pins = 16; package = hermetic; years in production = 5
U4,Microcircuit,MOS microprocessor,B-1,,,,15,bits = 32; pins = 64; package = hermetic; years in production = 5
R1-R3,Resistor,RW,M,,1 W,5 W,25,
J1,Connector,Circular,MIL-SPEC,,,,5,matings per 1000 h = 0.5
"""
# The air in the housing is still hot from the hover's current when the aircraft lands.
SURROUNDINGS = {"environment": "ARW", "temperature": "40; Take-off hover: 60; Landing hover: 70"}

STOPS, RUNS_AWAY = "The motor gets no current", "The motor gets more current than is commanded"
CONSEQUENCES = {
    STOPS: {
        "detection_method": "Lift unit fault message",
        "compensating_provisions": "The other lift units make up for it.",
    },
    RUNS_AWAY: {
        "detection_method": "The cut-off trips, with a fault message",
        "compensating_provisions": "The cut-off stops the unit. If it cannot trip, the thrust is uncommanded.",
    },
}
# By designators: what the parts do, and what their failure does to the inverter.
PARTS = {
    "Q1-Q6": ("Switch the motor's phases", "A phase is lost or shorted, and the bridge shuts down", STOPS),
    "C1-C4": ("Smooth the supply", "Ripple or a blown fuse shuts the bridge down", STOPS),
    "U1-U3": ("Drive the transistors", "A phase is not switched, and the bridge shuts down", STOPS),
    "U4": ("Control the current", "At worst, the bridge is driven fully on", RUNS_AWAY),
    "R1-R3": ("Measure the phase currents", "At worst, the current reads too low", RUNS_AWAY),
    "J1": ("Bring in power and commands", "Power or commands are interrupted", STOPS),
}


def _effects(designators: str) -> dict[str, object]:
    function, local, end = PARTS[designators]
    alone = {"severity": "Minor", "failure_condition": ["@one_unit"]}
    return {"function": function, "local_effect": local, "end_effect": end, **alone, **CONSEQUENCES[end]}


def write_fmea(author: Author) -> None:
    fmea = author.write(
        "fmea",
        "@fmea",
        "Inverter, piece-part",
        "Each part of a lift unit's inverter, with its rate predicted from the bill of materials.",
        *(
            record("derating_limit", part_type=one, stress=0.6, source="Assumed for the example")
            for one in ("Capacitor", "Resistor")
        ),
        item="Inverter",
        layout="piece_part",
        severity_scale="aircraft",
        scope="One of the like inverters. A real bill is far longer.",
        ground_rules="One part fails at a time. Each mode of a part is given that part's worst effect.",
        assumptions="The parts, their stresses and the temperatures are assumed for the example.",
    )
    bill = read_bill("Inverter.csv", BILL.encode(), published())
    apply_import(fmea, plan_import(LiveCase(author.project), fmea.key, bill, SURROUNDINGS), by=author.analyst)
    parts = {row.key: row["designators"] for row in author.rows(fmea, "item")}
    author.change(fmea, {row.key: _effects(parts[row["part"][0]]) for row in author.rows(fmea, "failure_mode")})


def write_fmes(author: Author) -> None:
    fmes = author.write(
        "fmes",
        "@fmes",
        "Inverter",
        "The inverter's failure modes, summed by effect. The system model takes its rates from these rows.",
        item="Inverter",
        sources=["@fmea"],
        effect_level="end_effect",
        scope="One of the like inverters.",
    )
    add_missing_rows(fmes, by=author.analyst)
    rows = {row["effect"]: row.key for row in author.rows(fmes, "fmes_row")}
    author.keys |= {"@inverter_stops": rows[STOPS], "@inverter_runs_away": rows[RUNS_AWAY]}
