"""The three braking modes as a system model, from which a fault tree follows."""

from collections.abc import Iterator

from assessments.documents.core.edits import Add
from config.example.author import Author, record
from faulttrees.systemmodel.following import make_trees

# Each type's inputs, what it carries, and its one mode with the source of its rate.
TYPES = {
    "green_supply": ("", "pressure", "loses_pressure", "@green_mode"),
    "blue_supply": ("", "pressure", "loses_pressure", "@blue_mode"),
    "accumulator": ("", "pressure", "runs_down", "@accumulator_mode"),
    "pedal_sensors": ("", "signal", "give_no_signal", "@pedals_mode"),
    "channel": ("pedals", "command", "shuts_down", "@channel_lost"),
    "normal_valves": ("supply, command", "pressure", "pass_nothing", "@normal_valves_mode"),
    "alternate_valves": ("supply", "pressure", "pass_nothing", "@alternate_valves_mode"),
}
CONNECTIONS = {
    "channel1.pedals": ["pedal_sensors"],
    "channel2.pedals": ["pedal_sensors"],
    "normal_valves.supply": ["green_supply"],
    "normal_valves.command": ["channel1", "channel2"],
    "alternate_valves.supply": ["blue_supply"],
    "brakes.feed": ["normal_valves", "alternate_valves", "accumulator"],
}
RULES = {"normal_valves": "supply.lost or all(command.lost)", "brakes": "all(feed.lost)"}


def _records() -> Iterator[Add]:
    for name, (inputs, carries, mode, source) in TYPES.items():
        yield record("block_type", name=name, inputs=inputs, outputs="out", carries=carries)
        yield record("block_mode", block_type=name, name=mode, causes="lost", rate_from=[source])
        blocks = ("channel1", "channel2") if name == "channel" else (name,)
        yield from (record("block", name=one, block_type=name) for one in blocks)
    yield record("block_type", name="brakes", inputs="feed", outputs="out", carries="braking")
    yield record("block", name="brakes", block_type="brakes")
    for target, sources in CONNECTIONS.items():
        yield from (record("connection", source=f"{one}.out", target=target) for one in sources)
    for name, rule in RULES.items():
        yield record("block_rule", block_type=name, output="out", deviation="lost", rule=rule)


def write_system_model(author: Author) -> None:
    model = author.write(
        "system_model",
        "@system_model",
        "The three braking modes",
        "The supplies, the valves and the control channels as blocks. The last fault tree is generated from them.",
        *_records(),
        record(
            "system_condition",
            name="no_braking",
            description="All three braking modes are lost",
            rule="brakes.out.lost",
            failure_condition=["@no_braking"],
        ),
        record("failure_case", title="Both hydraulic supplies are lost", failed="green_supply, blue_supply"),
        scope="It leaves out the burst tyre, which the drawn tree has.",
    )
    [tree] = make_trees(model, by=author.analyst)
    author.adopt("@generated_tree", tree)
