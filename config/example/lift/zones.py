"""The zonal safety analysis and the particular risks."""

from assessments.commoncause import starters
from assessments.commoncause.filling import take_in_conditions
from assessments.documents.core.edits import Add
from config.example.author import Author, record
from config.example.lift.system_model import BUSES, COMPUTERS, TIES, UNITS

ZONES = {
    **{f"10{n}": (f"Battery bay {n}", "Behind fire walls, and vented overboard.") for n in BUSES},
    **{f"11{n}": (f"Tie box {n}", "Outside the fire walls.") for n in TIES},
    **{f"20{n}": (f"Avionics bay {n}", "Cooled and dry.") for n in COMPUTERS},
    **{f"30{n}": (f"Pylon {n}", "Vibration, rain and birds.") for n in UNITS},
}
DEAD_UNIT = (
    "The cross-check takes every item in a lost zone to fail in its worst way. An inverter that is burnt or torn off "
    "gives no current, so its motor stops."
)
# For each zone whose loss the cross-check flags: the conditions, the problem and its resolution.
QUERIES = {
    **{
        f"10{n}": (
            ["@no_lift", "@neighbours"],
            f"The bay holds bus {n}, so its loss stops two lift units. One more would be too many.",
            "The two units are opposite, and the other six hold the hover. The crew lands at once.",
        )
        for n in BUSES
    },
    **{f"30{n}": (["@runaway"], f"Inverter {n} shares its pylon with its cut-off.", DEAD_UNIT) for n in UNITS},
}


def write_zsa(author: Author) -> None:
    inspected = {"inspector": str(author.analyst), "day": author.project.created_at.date().isoformat()}
    zsa = author.write(
        "zsa",
        "@zsa",
        "Bays and pylons",
        "What the loss of each zone would cause. The system model says where each block sits.",
        *(record("zone", f"@zone{n}", number=n, name=name, environment=text) for n, (name, text) in ZONES.items()),
        *(Add("guideline", guideline) for guideline in starters.GUIDELINES),
        *(
            record("inspection", zone=[f"@zone{n}"], article="Mock-up (assumed)", outcome="conforms", **inspected)
            for n in ZONES
        ),
        scope="The zones that hold a block of the system model. The layout and the inspections are assumed.",
    )
    take_in_conditions(zsa, by=author.analyst)
    queries = (
        record("query", about=[f"@zone{n}"], conditions=of, problem=problem, resolution=text, status="closed")
        for n, (of, problem, text) in QUERIES.items()
    )
    author.add(zsa, *queries)


def _scenario(risk: str, scenario: str, probability: float, classification: str, rationale: str, **hit: object) -> Add:
    cells = {"scenario": scenario, "probability": probability, "classification": classification, "rationale": rationale}
    accepted = {"conditions": ["@one_unit"], "acceptability": "acceptable"}
    return record("scenario", risk=[risk], **cells, **accepted | hit)


def write_pra(author: Author) -> None:
    pra = author.write(
        "pra",
        "@pra",
        "Blade release, bird strike and battery fire",
        "What each risk takes with it, and what that adds to the figures.",
        record(
            "risk",
            "@blade",
            risk="Rotor blade release",
            failure_model="A blade leaves in the plane of its rotor, and the unbalance wrecks its motor.",
            requirements=["@blade_paths"],
        ),
        record(
            "risk",
            "@bird",
            risk="Bird strike",
            external=True,
            failure_model="One bird of 1 kg meets one rotor, and stops its lift unit.",
        ),
        record(
            "risk",
            "@fire",
            risk="Battery thermal runaway",
            failure_model="One battery burns out, and destroys all that is in its bay.",
            requirements=["@fire_walls"],
        ),
        record("equipment", "@motor1", item="Lift 1 motor"),
        scope="Three risks only. The units are alike, and so are the bays, so one of each stands for all, with the "
        "probability of all together. The probabilities are assumed.",
    )
    take_in_conditions(pra, by=author.analyst)
    author.add(
        pra,
        _scenario(
            "@blade", "A rotor sheds a blade", 1e-7, "major", "The blade meets no other unit.", items=["@motor1"]
        ),
        _scenario("@bird", "A bird stops a rotor", 1e-5, "minor", "Seven units remain.", items=["@motor1"]),
        _scenario(
            "@fire",
            "A battery burns out",
            1e-7,
            "major",
            "Six units remain, and the crew lands at once, before another can fail.",
            zones=["@zone101"],
            conditions=["@no_lift", "@neighbours", "@one_unit"],
        ),
    )
