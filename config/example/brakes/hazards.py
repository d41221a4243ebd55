"""The aircraft's and the wheel brake system's FHA."""

from assessments.documents.core.edits import Add
from assessments.fha.columns import GUIDE_WORDS
from config.example.author import Author, record

DECELERATE = "Decelerate the aircraft on the ground"
BRAKE = "Brake the wheels on command"
RELEASE = "Leave the wheels free without a command"
AUTOBRAKE = "Brake automatically"
FUNCTIONS = {
    BRAKE: ("Meters hydraulic pressure to the eight brakes, as the pedals ask.", "received", "Hydraulic power"),
    RELEASE: ("Keeps pressure off the brakes during the take-off and the retraction.", "provided", "Landing gear"),
    AUTOBRAKE: (
        "Holds the deceleration that the crew has chosen, from touchdown on.",
        "received",
        "Navigation",
    ),
}
# By function, and by how the guide words begin.
RULED_OUT: dict[str, dict[str | tuple[str, ...], str]] = {
    BRAKE: {
        "total_loss_annunciated": "No worse than the unannunciated loss, whose tree counts both.",
        "partial_loss": "The other brakes stop the aircraft within the runway's margin (assumed for the example).",
        "inadvertent": f"It is the loss of “{RELEASE}”.",
        "erroneous": "Too little braking is a loss of this function, and too much is a loss of the next.",
    },
    RELEASE: {
        "total_loss_annunciated": "A warning after V1 does not help, so the unannunciated condition counts both.",
        "partial_loss_annunciated": "The crew leaves the gear down until the brake has cooled.",
        "inadvertent": f"It is the loss of “{BRAKE}”.",
        "erroneous": "A wheel is free or is braked, so each error is a total or a partial loss.",
    },
    AUTOBRAKE: {
        ("total_loss_unannunciated", "partial_loss"): "The crew watches the deceleration, and takes over at once.",
        "inadvertent": f"It is the loss of “{RELEASE}”.",
        "erroneous": "The pedals override the automatic function at any time.",
    },
}


def _condition(ref: str, function: str, condition: str, phase: str, classification: str, **more: object) -> Add:
    method = "Design appraisal" if classification == "minor" else "Fault tree and common cause analyses"
    more.setdefault("supporting_material", "Piloted simulation (assumed for the example)")
    words = {"function": function, "failure_condition": condition, "phase": phase, "verification": method}
    return record("failure_condition", ref, classification=classification, **words | more)


def write_aircraft_fha(author: Author) -> None:
    author.write(
        "fha",
        "@aircraft_fha",
        "Aircraft: deceleration on the ground",
        "How the aircraft can fail to slow down, or slow down when it must not, and how severe that is.",
        record("function", "@decelerate", name=DECELERATE, description="By wheel brakes, speed brakes and reversers."),
        record(
            "situation",
            "@slippery",
            name="Slippery runway",
            nature="environmental",
            description="Standing water, slush or ice lengthens the stopping distance.",
        ),
        record(
            "situation",
            "@rejected",
            name="Rejected take-off",
            nature="emergency",
            description="The crew stops from near V1, at the highest weight.",
        ),
        _condition(
            "@no_deceleration",
            DECELERATE,
            "Unannunciated loss of deceleration",
            "Landing; take-off",
            "catastrophic",
            guide_word="total_loss_unannunciated",
            effect="The aircraft leaves the end of the runway at high speed.",
            crew_effect="The crew learns of it on the runway, too late to choose a longer one.",
            occupant_effect="Many deaths are likely.",
            situations=["@slippery", "@rejected"],
        ),
        _condition(
            "@late_deceleration",
            DECELERATE,
            "Inadvertent deceleration by the wheel brakes after V1",
            "Take-off",
            "catastrophic",
            guide_word="inadvertent_unannunciated",
            effect="The aircraft can neither fly nor stop on the runway that is left.",
            crew_effect="No action helps.",
            occupant_effect="Many deaths are likely.",
        ),
        _condition(
            "@bay_fire",
            DECELERATE,
            "Overheated brake retracted into the wheel bay",
            "Climb",
            "catastrophic",
            guide_word="erroneous_unannunciated",
            effect="A fire or a burst tyre damages structure and systems in the closed bay.",
            crew_effect="The crew raises the gear unwarned.",
            occupant_effect="Many deaths are likely.",
        ),
        level="aircraft",
        scope="A twin-engined transport aircraft. One function is assessed, and only where the wheel brakes take part.",
    )


def write_system_fha(author: Author) -> None:
    author.write(
        "fha",
        "@system_fha",
        "Wheel brake system",
        "The failure conditions of the wheel brakes, each traced to the aircraft's condition that it leads to.",
        *(
            record(
                "function",
                f"@{name}",
                name=name,
                parent=["@decelerate"],
                description=said,
                exchange=way,
                other_system=other,
            )
            for name, (said, way, other) in FUNCTIONS.items()
        ),
        *(
            record("exclusion", function=function, guide_word=word, reason=reason)
            for function, reasons in RULED_OUT.items()
            for words, reason in reasons.items()
            for word in GUIDE_WORDS
            if word.startswith(words)
        ),
        record(
            "assumption",
            "@runway",
            assumption="Reversers and speed brakes alone slow the aircraft enough to leave the runway at low speed.",
            status="confirmed",
            responsible="Flight performance",
            confirmation="Landing distance calculation (assumed for the example)",
        ),
        _condition(
            "@no_braking",
            BRAKE,
            "Loss of all wheel braking",
            "Landing; take-off",
            "hazardous",
            guide_word="total_loss_unannunciated",
            effect="The stopping distance grows so much that the aircraft may overrun at low speed.",
            crew_effect="The crew must stop with reversers and speed brakes.",
            occupant_effect="Some may be badly hurt.",
            situations=["@rejected"],
            aircraft_conditions=["@no_deceleration"],
            assumptions=["@runway"],
            supporting_material="Landing distance calculation (assumed for the example)",
            remarks="Milder than the aircraft's condition, which also needs the reversers to fail.",
        ),
        _condition(
            "@late_braking",
            RELEASE,
            "Inadvertent braking of all wheels after V1",
            "Take-off",
            "catastrophic",
            guide_word="total_loss_unannunciated",
            effect="The aircraft does not reach its rotation speed, and overruns at high speed.",
            crew_effect="No action helps.",
            occupant_effect="Many deaths are likely.",
            aircraft_conditions=["@late_deceleration"],
        ),
        _condition(
            "@dragging",
            RELEASE,
            "Undetected dragging of one brake",
            "Take-off",
            "catastrophic",
            guide_word="partial_loss_unannunciated",
            effect="The brake overheats during the take-off run, and is retracted hot.",
            crew_effect="The crew raises the gear unwarned.",
            occupant_effect="A fire in the bay may kill many.",
            aircraft_conditions=["@bay_fire"],
        ),
        _condition(
            "@no_autobrake",
            AUTOBRAKE,
            "Annunciated loss of automatic braking",
            "Landing",
            "minor",
            guide_word="total_loss_annunciated",
            effect="The crew brakes with the pedals.",
            crew_effect="Its workload rises slightly.",
            occupant_effect="None.",
        ),
        level="system",
        scope="Eight braked main wheels. In the normal mode a brake control unit with two channels meters the green "
        "hydraulic supply. The alternate mode uses the blue supply, and the emergency mode an accumulator.",
    )
