"""The register of assumptions, and the chapters of the system's SSA."""

from config.example.author import Author, record

CHAPTERS = {
    "References": """\
1. SAE ARP4761, Appendix L, after which this example is made.
2. Wheel brake system specification (assumed for the example).""",
    "System description": """\
The wheel brakes slow the aircraft on the ground, on the crew's pedals or on the autobrake. They have three modes, and
each takes over when the one before it is lost.

Table: The braking modes

| Mode | Pressure from | Commanded by |
| --- | --- | --- |
| Normal | The green supply | The brake control unit |
| Alternate | The blue supply | The pedals, mechanically |
| Emergency | An accumulator | The pedals, mechanically |

# The brake control unit

The unit has two channels, and either can command the brakes. In each, a monitor lane checks the command lane, and
a supply monitor checks the power supply. Either shuts its channel down. Their own failures stay hidden, so the
monitor lanes are tested every {{@monitor1.check_interval}} and the supply monitors every
{{@supply_monitor1.check_interval}}.""",
    "Conclusion": """\
The loss of all wheel braking, {{@no_braking}}, has {{@no_braking.result}} against an objective of
{{@no_braking.objective}}. An undetected dragging brake, {{@dragging}}, has
{{@dragging.result}}. That counts on a test
of the temperature monitor every {{@warning.check_interval}}.""",
}

PSSA_CHAPTERS = {
    "System description": """\
The wheel brakes have a normal mode on the green hydraulic supply, an alternate mode on the blue supply, and an
emergency mode on an accumulator. One supply alone could not meet the objective of {{@no_braking}}.

A control unit with two channels commands the normal mode. It takes the pedals' positions, the wheels' speeds and
electrical power from other systems, and sends its warnings to the flight deck. Each channel has a command lane and
a monitor lane, so that no single failure causes {{@late_braking}}.""",
}


def write_assumptions(author: Author) -> None:
    author.write(
        "assumptions",
        "@assumptions",
        "Assumptions of the analyses",
        "What the trees take for granted.",
        record(
            "assumption",
            "@charged",
            assumption="The crew checks the accumulator's pressure before each flight.",
            status="confirmed",
            responsible="Flight operations",
            confirmation="Pre-flight checklist (assumed for the example)",
        ),
    )
    author.change(author.document("@loss_tree"), {"@accumulator": {"assumes": ["@charged"]}})


def write_chapters(author: Author) -> None:
    author.add_chapters("@ssa", CHAPTERS)
    author.add_chapters("@pssa", PSSA_CHAPTERS)
