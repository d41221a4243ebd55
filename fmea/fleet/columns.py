import re
from dataclasses import dataclass

from assessments.sheets.cells import Numeric
from assessments.sheets.columns import Choice, Hours, Rate, Text, Whole
from assessments.sheets.quantities import refuse_point_of_thousands

PREDICTION, BOUND, UPDATE = "prediction", "bound", "update"
SOURCES = {PREDICTION: "Prediction", BOUND: "Service bound", UPDATE: "Bayesian update"}


@dataclass(frozen=True, kw_only=True)
class ServiceHours(Hours):
    """Nobody counts these to a thousandth, so 12.345 is more likely to be twelve thousand."""

    def _parse(self, value: object) -> float:
        if isinstance(value, str) and not isinstance(value, Numeric):
            refuse_point_of_thousands(value, only_padded=False)
        return super()._parse(value)

    def show(self, value: float | None) -> str:
        text = super().show(value)
        return f"{text}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text


SERVICE_PERIOD = (
    Text(
        "item",
        "Item or part number",
        required=True,
        width=190,
        spellings=("item", "part", "part number", "p/n", "component", "unit", "lru"),
        help="As under Items. A part number stands for every item that has it.",
    ),
    Text("period", "Period", width=120, spellings=("month", "quarter", "year", "date"), help="Earliest first."),
    ServiceHours(
        "hours",
        "Unit hours",
        required=True,
        spellings=("hours", "flight hours", "fleet hours", "operating hours", "hours in service", "fh"),
        help="Of all such units together: the fleet's hours × the number fitted to each aircraft.",
    ),
    Whole(
        "removals",
        "Removals",
        required=True,
        spellings=("failures", "unscheduled removals", "confirmed failures"),
        help="Each counts as a failure. Write 0 for none.",
    ),
    Text("counts_for", "Counts for", derived=True, width=130),
    Text("source", "Source", suggest=True, width=200),
    Text("remarks", "Remarks", width=200, spellings=("notes", "comments")),
)

OF_AN_ITEM = (
    Rate("observed_rate", "Observed rate", derived=True, since_edition=4, help="Failures ÷ hours, over all periods."),
    ServiceHours(
        "prior_hours",
        "Prediction is worth",
        help="For the Bayesian update: the hours of service that the prediction weighs as much as.",
    ),
    Choice("governs", "Governing source", choices=SOURCES, width=150, help="If empty, the highest rate counts."),
    Text("governs_because", "Governs because", width=220, help="The report prints this."),
)
