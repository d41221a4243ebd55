"""The common mode analysis: why the failures that the generated trees multiply are independent."""

from config.example.answers import answer, ask, checklist, does_not_apply, prevented, required
from config.example.author import Author
from config.example.lift.system_model import BUSES, UNITS
from config.example.lift.zones import DEAD_UNIT, ZONES

# A claim's topic is the first of these that the words of its gate hold.
CUTOFFS, COMPUTERS, FEEDS, LIFT_UNITS = "cut-off", "network", "bus", "lift"
JUSTIFICATIONS = {
    CUTOFFS: "The cut-off has its own sensor and no software, so what upsets the inverter does not blind it.",
    COMPUTERS: "Each computer has its own bay, supply and lines. The third differs from the others in design.",
    FEEDS: "A bus's two feeds come from batteries in different bays, and its tie is fused.",
    LIFT_UNITS: "Each unit has its own pylon. The buses and the computers, which they share, are in the model.",
}
_OTHER_BATCHES = [required("@batches", "A defect of one batch reaches no two units that back each other up.")]
_UNLIKE_BACKUP = required("@unlike_backup", "Computer 3 runs other software on another processor.", COMPUTERS)
_FALLBACK = required("@fallback", "An inverter whose software stops holds its last speed in hardware.", LIFT_UNITS)
# The part of the starter checklist that the example applies.
CHECKLIST = {
    "Software and tools": [
        _UNLIKE_BACKUP,
        _FALLBACK,
        required("@plain_cutoff", "The cut-off has no software.", CUTOFFS),
        does_not_apply("The batteries' protection and the ties are hardware."),
    ],
    "Load after a failure": [
        required("@fused_ties", "A short does not spread, and one battery can carry two buses.", FEEDS),
        prevented("The motors and inverters are rated for a hover on six units.", LIFT_UNITS),
        does_not_apply("The item that is left carries no more load than before."),
    ],
    "Electrical disturbance": [prevented("The electronics are qualified for lightning and radiated fields.")],
}
SHARED_VALUES = {
    **{f"Part number: {one} of SM-1": _OTHER_BATCHES for one in ("battery", "bus", "cutoff", "inverter", "motor")},
    "Part number: tie of SM-1": [prevented("The ties join different buses, and each is tested by itself.")],
    "Part number: computer of SM-1": [required("@unlike_backup", "Computer 3 is of another design.")],
    "Software: Primary control software": [required("@unlike_backup", "Computer 3 does not run it.")],
    "Software: Inverter software": [_FALLBACK],
    **{
        f"Zone: 10{n} {ZONES[f'10{n}'][0]}": [required("@fire_walls", "The loss of the bay takes one bus and no more.")]
        for n in BUSES
    },
    **{f"Zone: 30{n} {ZONES[f'30{n}'][0]}": [prevented(DEAD_UNIT)] for n in UNITS},
}


def write_cma(author: Author) -> None:
    cma = author.write(
        "cma",
        "@cma",
        "Independence in the lift system",
        "Each gate that needs several failures claims that they are independent. This analysis tests those claims.",
        *checklist(CHECKLIST),
        scope="The hazardous and catastrophic conditions, against a shortened checklist. The design facts are assumed.",
    )
    gates = ask(author, cma)
    topics = {claim: next(one for one in JUSTIFICATIONS if one in said.lower()) for claim, (_, said) in gates.items()}
    answer(author, cma, topics, CHECKLIST | SHARED_VALUES, JUSTIFICATIONS)
