"""Columns that the three analyses share."""

from assessments.documents.core.protocols import Installed, Logic, ModelPart
from assessments.fha.columns import SCOPE
from assessments.sheets.columns import Links, Text
from assessments.systems.columns import CLASS, DESCRIPTION

SEVERAL = "Part several with semicolons. Type “none” where there is none: an empty cell counts as unchecked."

DETAILS = (
    SCOPE,
    Links(
        "sources",
        "Items and zones from",
        verb="takes items and zones from",
        accepts=("zsa", "cma", "pra", Installed),
        tracked=False,
        help="Other common cause analyses, and system models. What they say of an item of the same name is added up.",
    ),
)

COVERED = (
    Links(
        "failure_condition",
        "Failure condition",
        verb="covers",
        accepts=("failure_condition",),
        many=False,
        tracked=False,
        required=True,
        width=130,
    ),
    DESCRIPTION,
    CLASS,
    Links(
        "model",
        "Model",
        verb="examines",
        accepts=(Logic, "gate"),
        many=False,
        tracked=False,
        required=True,
        width=110,
        help="The fault tree, dependence diagram, Markov model or gate of this condition.",
    ),
)


def _attribute(name: str, label: str, meaning: str, *spellings: str, items: bool = False) -> Text:
    return Text(
        name,
        label,
        suggest=True,
        offers=("none",),
        width=140,
        help=f"{meaning} {SEVERAL}",
        spellings=spellings,
        lists_items=items,
    )


ZONES = _attribute("zone", "Zone", "The number of each zone that it sits in or runs through.", "zones", "location")
SUPPLIES = (
    _attribute("power_source", "Power source", "It is lost with any item named here.", "power", "supply", items=True),
    _attribute("cooling_source", "Cooling source", "It is lost with any item named here.", "cooling", items=True),
)
ROUTING = _attribute("routing", "Routing", "The looms, ducts or connectors that it shares.", "route")
ATTRIBUTES = (
    ZONES,
    ROUTING,
    _attribute("part_number", "Part number", "Like parts can share a defect.", "p/n", "part no"),
    _attribute("manufacturer", "Manufacturer", "Who makes it.", "supplier", "vendor"),
    _attribute("software", "Software", "Its programs, libraries and programmable logic.", "firmware", items=True),
    *SUPPLIES,
    _attribute("maintenance_procedure", "Maintenance procedure", "The tasks that disturb it.", "maintenance"),
)

EQUIPMENT = (
    Text(
        "item",
        "Item",
        required=True,
        meaning=True,
        suggest=True,
        names_item="item",
        width=200,
        spellings=("equipment", "name", "component"),
        help="Events name it by these words, in their Item column or through their failure modes.",
    ),
    Text("system", "System", suggest=True, width=130),
    *ATTRIBUTES,
    Links(
        "fails",
        "Also fails",
        verb="fails",
        accepts=(ModelPart,),
        tracked=False,
        help="Events, and a Markov model's components or transitions, that do not name the item themselves.",
    ),
    Text("events", "In the models", derived=True, width=180),
)

EXAMINED = Text(
    "examined",
    "Decided for",
    width=110,
    help="Stands for the events that the decision was made for, and is filled in with it. Clear it to confirm the "
    "decision for today's.",
)
ITEMS_HIT = Text("items_hit", "All items lost", derived=True, width=240, help="With all that follows from them.")
CAUSED = Text("caused", "Causes", derived=True, width=170, help="The failure conditions that follow by the models.")
STANDING = Text("standing", "Standing", derived=True, width=130)


def item_links(name: str, label: str, verb: str, *, required: bool = False, help: str = "") -> Links:
    return Links(name, label, verb=verb, accepts=("equipment",), tracked=False, required=required, help=help, width=130)


def zone_links(label: str, verb: str, *, help: str = "") -> Links:
    return Links("zones", label, verb=verb, accepts=("zone",), tracked=False, help=help, width=120)


def accepted_conditions(help: str) -> Links:
    return Links("conditions", "Conditions", verb="accepts", accepts=("failure_condition",), help=help, width=130)
