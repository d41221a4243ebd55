"""The lift system as blocks, and the fault trees that follow from them."""

from collections.abc import Iterator

from assessments.documents.core.edits import Add
from config.example.author import ASSUMED, Author, record
from faulttrees.systemmodel.following import make_trees

UNITS, BUSES, COMPUTERS = range(1, 9), range(1, 5), range(1, 4)
# The buses that each tie joins.
TIES = {1: (1, 3), 2: (2, 4)}
# Where each bus stands in the diagram, beside the one that it is tied to.
ROWS = {1: 0, 3: 2, 2: 4, 4: 6}
# Each type's inputs, its outputs, what it carries, and what it is.
TYPES = {
    "battery": ("", "out", "power", "A battery with its management system."),
    "bus": ("feed", "out", "power", "A high-voltage bus, which any one of its feeds can power."),
    "tie": ("left, right", "to_left, to_right", "power", "A fused contactor between two buses."),
    "computer": ("", "out", "command", "A flight computer, which checks itself and falls silent on a fault."),
    "network": ("commands", "out", "command", "The three computers' own lines, each of which reaches every unit."),
    "inverter": ("power, command", "out", "current", "Drives a motor as commanded."),
    "cutoff": ("current", "out", "current", "Stops a motor that runs faster than is commanded."),
    "motor": ("current", "thrust", "thrust", "A motor with its rotor."),
    "lift_unit": ("power, command", "thrust", "thrust", "An inverter, a cut-off and a motor on one pylon."),
}
RULES = (
    ("bus", "out", "lost", "all(feed.lost)"),
    ("tie", "to_left", "lost", "right.lost"),
    ("tie", "to_right", "lost", "left.lost"),
    ("network", "out", "lost", "all(commands.lost)"),
    ("cutoff", "out", "erroneous", "current.erroneous and cannot_trip"),
)
INSIDE_A_UNIT = (
    ("power", "inverter.power"),
    ("command", "inverter.command"),
    ("inverter.out", "cutoff.current"),
    ("cutoff.out", "motor.current"),
    ("motor.thrust", "thrust"),
)


def pairs(units: int, *, apart: int) -> str:
    """The rule for the loss of any two units that stand so far apart on the ring."""
    both = ((n + 1, (n + apart) % units + 1) for n in range(units))
    return " or ".join(f"(lift{one}.thrust.lost and lift{other}.thrust.lost)" for one, other in both)


# By the name of the FHA's condition.
CONDITIONS = {
    "no_lift": ("Too little lift to hover", "atleast(3, lift*.thrust.lost)"),
    "neighbours": ("Two neighbouring lift units are lost", pairs(len(UNITS), apart=1)),
    "runaway": ("A lift unit gives uncommanded thrust", "lift*.thrust.erroneous"),
    "one_unit": ("A lift unit is lost", "lift*.thrust.lost"),
}


def _mode(block_type: str, name: str, causes: str = "lost", **data: object) -> Add:
    source = {} if "rate_from" in data else {"source": ASSUMED}
    return record("block_mode", block_type=block_type, name=name, causes=causes, **data, **source)


MODES = (
    _mode("battery", "shuts_down", rate=1e-5),
    _mode("bus", "shorts", rate=1e-7),
    _mode("tie", "stays_open", rate=3e-6, model="latent", check_interval=200),
    _mode("computer", "falls_silent", rate=5e-5),
    _mode("inverter", "stops", rate_from=["@inverter_stops"]),
    # The unit is lost too, whether or not its cut-off trips.
    _mode("inverter", "runs_away", "lost, erroneous", rate_from=["@inverter_runs_away"]),
    _mode("cutoff", "trips_falsely", rate=1e-6),
    _mode("cutoff", "cannot_trip", "", rate=1e-6, model="latent", check_interval=200),
    _mode("motor", "stops", rate=5e-6, phase_rates="Take-off hover: 4e-5; Landing hover: 4e-5"),
)


def _block(name: str, block_type: str, **more: object) -> Add:
    return record("block", f"@{name}", name=name, block_type=block_type, **{"software": "none"} | more)


def _at(column: float, row: float) -> dict[str, object]:
    return {"x": round(300 * column), "y": round(110 * row)}


def _blocks() -> Iterator[Add]:
    for name, column in (("battery", 0), ("bus", 1)):
        yield from (_block(f"{name}{n}", name, zone=f"10{n}", **_at(column, ROWS[n] + 0.5)) for n in BUSES)
    yield from (_block(f"tie{n}", "tie", zone=f"11{n}", **_at(1, ROWS[n] + 1.5)) for n in TIES)
    for n in COMPUTERS:
        software = "Backup control software" if n == COMPUTERS[-1] else "Primary control software"
        yield _block(f"computer{n}", "computer", zone=f"20{n}", software=software, **_at(0, 6.5 + n))
    yield _block("network", "network", **_at(1, 8.5))
    for n in UNITS:
        second, bus = divmod(n - 1, len(BUSES))
        yield _block(f"lift{n}", "lift_unit", zone=f"30{n}", **_at(2.3, ROWS[bus + 1] + second))
    yield _block("inverter", "inverter", within="lift_unit", software="Inverter software")
    yield _block("cutoff", "cutoff", within="lift_unit", label="cut-off")
    yield _block("motor", "motor", within="lift_unit")


def _connections() -> Iterator[tuple[str, str]]:
    yield from ((f"battery{n}.out", f"bus{n}.feed") for n in BUSES)
    for n, buses in TIES.items():
        for side, bus in zip(("left", "right"), buses, strict=True):
            yield f"bus{bus}.out", f"tie{n}.{side}"
            yield f"tie{n}.to_{side}", f"bus{bus}.feed"
    yield from ((f"computer{n}.out", "network.commands") for n in COMPUTERS)
    for n in UNITS:
        # Each bus feeds two opposite units.
        yield f"bus{(n - 1) % len(BUSES) + 1}.out", f"lift{n}.power"
        yield "network.out", f"lift{n}.command"


def _records() -> Iterator[Add]:
    for name, (inputs, outputs, carries, said) in TYPES.items():
        yield record("block_type", name=name, inputs=inputs, outputs=outputs, carries=carries, description=said)
    yield from MODES
    for name, output, deviation, rule in RULES:
        yield record("block_rule", block_type=name, output=output, deviation=deviation, rule=rule)
    yield from _blocks()
    yield from (record("connection", source=one, target=other) for one, other in _connections())
    yield from (record("connection", source=one, target=other, within="lift_unit") for one, other in INSIDE_A_UNIT)
    for name, (said, rule) in CONDITIONS.items():
        cells = {"name": name, "description": said, "rule": rule, "failure_condition": [f"@{name}"]}
        yield record("system_condition", f"@{name}_rule", **cells)


def write_system_model(author: Author) -> None:
    model = author.write(
        "system_model",
        "@model",
        "Lift system",
        "Four batteries on two pairs of tied buses, three computers and eight lift units. The trees follow from it.",
        *_records(),
        record("failure_case", title="A bus shorts", failed="bus1.shorts"),
        record("failure_case", title="A battery and its tie fail", failed="battery1, tie1"),
        scope="The units are numbered around the aircraft, and each bus feeds two opposite ones. A computer's rate "
        "includes its lines. All rates but the inverter's are assumed for the example.",
    )
    for name, tree in zip(CONDITIONS, make_trees(model, by=author.analyst), strict=True):
        author.adopt(f"@{name}_tree", tree)
