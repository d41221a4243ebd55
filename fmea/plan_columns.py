"""The columns of what stands around the worksheet: plan, items, groups, libraries, scales and diagrams."""

import base64
from dataclasses import dataclass, replace

from assessments.documents.core.protocols import RateBudget, RateSource
from assessments.documents.services.pictures import picture_address
from assessments.projects.rules import CLASSES
from assessments.sheets.columns import Choice, Hours, Links, Number, Rate, Share, Text, Whole
from fmea import layouts
from fmea.columns import CONSEQUENCES
from fmea.fleet.columns import OF_AN_ITEM, ServiceHours
from fmea.parts.columns import OF_ITEM
from fmea.reliability import read_factors

SEVERITY_SCALES = {
    "aircraft": "Aircraft classes",
    "mil": "MIL I to IV",
    "aerospace": "Three aerospace levels",
    "ten": "1 to 10",
}
SCALE_KINDS = {
    "severity": "Severity",
    "probability": "Probability",
    "occurrence": "Occurrence",
    "detection": "Detection",
}
LIBRARY_EFFECTS = ("local_effect", "end_effect", "severity")
FAMILIES = {"part": "Part", "interface": "Interface", "software": "Software variable"}
TERM_KINDS = {"effect": "Effect", "phase": "Phase", "monitor": "Monitor"}


@dataclass(frozen=True, kw_only=True)
class Factors(Text):
    def _parse(self, value: object) -> str:
        text = super()._parse(value)
        read_factors(text)
        return text


@dataclass(frozen=True, kw_only=True)
class Picture(Text):
    """A PNG or JPEG as a data address. As a cell, it is signed, archived and undone like any other content."""

    def _parse(self, value: object) -> str:
        try:
            content = base64.b64decode(str(value).partition(";base64,")[2], validate=True)
        except ValueError:
            content = b""
        return picture_address(content)

    def show(self, value: str | None) -> str:
        return f"Picture of {len(value) * 3 // 4000 + 1} kB" if value else ""


PLAN = (
    Text("item", "Item analysed", names_item="item", help="As the PSSA names it, so that its budgets are found."),
    Text("scope", "Scope", width=400),
    Text("ground_rules", "Ground rules", width=400),
    Text("assumptions", "Assumptions", width=400),
    Choice("layout", "Worksheet layout", choices=layouts.LABELS, help="If empty, the columns in use."),
    Choice(
        "severity_scale",
        "Severity scale",
        choices=SEVERITY_SCALES,
        help="If empty, names from any scale are read, and numbers only as ranks. Levels under Scales replace it.",
    ),
    Hours("operating_time", "Operating time", help="For criticality. If empty, one flight."),
    Number("environment_factor", "Environment factor", help="Multiplies criticality, not rates."),
    Number("operating_factor", "Operating factor", help="Multiplies criticality, not rates."),
    Choice(
        "critical_class",
        "Critical from",
        choices=CLASSES,
        default="hazardous",
        help="A mode of this class or worse is a single failure point, and makes its item critical.",
    ),
    Rate("rate_threshold", "Rate threshold", help="Modes at or above it are listed."),
    Whole("rpn_threshold", "RPN threshold", help="Modes at or above it are listed, and need an action."),
    Links(
        "tables_from",
        "Tables from",
        verb="takes its tables from",
        accepts=("fmea_plan",),
        tracked=False,
        help="Other FMEAs, whose table corrections and derating limits then hold here too.",
    ),
)

ITEM = (
    Text(
        "name",
        "Item",
        required=True,
        meaning=True,
        suggest=True,
        width=180,
        spellings=("part", "component"),
        names_item="part",
    ),
    Links("parent", "Part of", verb="is part of", accepts=("item",), many=False, tracked=False, width=100),
    Text("path", "Indenture", derived=True, width=220),
    Text("part_type", "Type", suggest=True, spellings=("part type",), help="A type from the library adds its modes."),
    Whole("quantity", "Quantity", minimum=1, width=90, spellings=("qty",), help="In one of its parent. If empty, 1."),
    Text("designators", "Designators", width=120, spellings=("reference designators", "ref des")),
    Text("function", "Function", suggest=True),
    Text("part_number", "Hardware part number", width=140, spellings=("part number", "p/n")),
    Text("revision", "Hardware revision", width=100, spellings=("revision", "rev")),
    Text("software_part_number", "Software part number", width=140),
    Text("software_revision", "Software revision", width=100),
    Text("drawing", "Drawing", width=120, spellings=("drawing reference",)),
    Text("ata_chapter", "ATA chapter", suggest=True, width=90, spellings=("ata",)),
    Text("supplier", "Supplier", suggest=True, width=130, spellings=("manufacturer",)),
    *OF_ITEM,
    Rate("rate", "Failure rate", help="Of one: 2e-7, 0.2 fpmh, 200 FIT or MTBF 5e6 h."),
    Number("rate_per_cycle", "Rate per cycle"),
    Number("cycles_per_flight", "Cycles per flight", help="If empty, the profile's landings per flight."),
    Rate("base_rate", "Base rate", spellings=("λb", "generic rate"), help="From your handbook."),
    Factors("factors", "π factors", width=180, help="They multiply the base rate: πT = 2.1; πE = 4."),
    Whole("service_failures", "Failures in service", width=100),
    ServiceHours("service_hours", "Hours in service"),
    Share("confidence", "Confidence", help="Of the bound from service data. If empty, 90 %."),
    *OF_AN_ITEM,
    Links("rate_from", "Rate from", verb="takes its rate from", accepts=(RateSource,), width=110),
    Text("rate_source", "Rate source", suggest=True),
    Rate("part_rate", "Rate of one", derived=True),
    Text("rate_basis", "Worked out as", derived=True, since_edition=4, width=200),
    Rate("total_rate", "Rate of all", derived=True, help="Times its quantity and those of the items above it."),
    Text(
        "deleted_parts",
        "Deleted parts",
        width=200,
        help="Filled in when one of its parts is deleted. Its rate is in doubt until you empty this.",
    ),
    Text("left_out", "Left out because", width=200, help="Why this item and those in it are not analysed."),
    Text("remarks", "Remarks", width=200, spellings=("notes", "comments")),
)

EQUIVALENCE_GROUP = (Text("name", "Group", required=True, width=180), *CONSEQUENCES)

LIBRARY_MODE = (
    Choice("family", "Family", choices=FAMILIES, default="part", width=140),
    Text("part_type", "Type", required=True, suggest=True, spellings=("part type",)),
    Text("failure_mode", "Failure mode", required=True, width=240),
    Share("mode_ratio", "Mode ratio"),
    Text("source", "Source of the ratio", suggest=True, width=200),
    *(
        replace(one, meaning=False, spellings=(), help="For this mode of every part of the type in this FMEA.")
        for one in CONSEQUENCES
        if one.name in LIBRARY_EFFECTS
    ),
)

TERM = (
    Choice("term_kind", "Kind", choices=TERM_KINDS, required=True, default="effect", width=100),
    Text("wording", "Wording", required=True, width=280, help="Rewording it here rewords it in every worksheet."),
    Text("description", "Description", width=320),
    Share("availability", "Availability", help="Of a monitor: no coverage by it counts for more."),
)

SCALE_LEVEL = (
    Choice("scale", "Scale", choices=SCALE_KINDS, required=True, default="severity", width=120),
    Text("name", "Level", required=True, width=150),
    Text("synonyms", "Also written", help="Separated by semicolons."),
    Choice("classification", "Aircraft class", choices=CLASSES, width=140, help="What a severity level maps to."),
    Whole("rank", "Rank", minimum=1, maximum=10, width=80, help="What a severity level counts as in the RPN."),
    Share("lowest_probability", "From probability", help="Where a probability level begins, over the life."),
    Text("criteria", "Criteria", width=360),
)

DIAGRAM = (Text("caption", "Caption", required=True, width=300), Picture("picture", "Picture", required=True))

BUDGET_ANSWER = (
    Links(
        "requirement",
        "Requirement",
        verb="answers",
        accepts=(RateBudget,),
        many=False,
        required=True,
        width=120,
        help="The PSSA's requirement that carries the budget of a basic event.",
    ),
    Text("text", "It says", derived=True, width=320),
    Links("rate_from", "Answered by", verb="sums", accepts=(RateSource,), required=True, width=180),
    Rate("allowed_rate", "Allowed rate", derived=True),
    Rate("actual_rate", "Actual rate", derived=True),
    Text("standing", "Standing", derived=True, width=110),
    Text("remarks", "Remarks", width=200),
)
