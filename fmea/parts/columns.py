"""The cells that describe a part and its conditions, and those of the tables that a project keeps beside them."""

from dataclasses import dataclass

from assessments.sheets.columns import Choice, Links, Number, Rate, Share, Text
from fmea.prediction.amounts import read_amounts, read_details, read_temperature
from fmea.prediction.handbook import ENVIRONMENTS

NOT_PREDICTED = "none"
METHODS = {"part_stress": "Part stress", "parts_count": "Parts count", NOT_PREDICTED: "Not predicted"}


def read_by_situation(text: str) -> dict[str, str]:
    """From “55; Hover: 70”, by the phase or mission in lower case. What holds otherwise is under the empty name."""
    found: dict[str, str] = {}
    for entry in filter(None, map(str.strip, text.replace("\n", ";").split(";"))):
        name, _, value = entry.rpartition(":")
        name = "/".join(one.strip() for one in name.casefold().split("/"))
        if name in found or not value.strip():
            raise ValueError(f"“{entry}” cannot be read. Give one value, and then one for each phase: 55; Hover: 70.")
        found[name] = value.strip()
    return found


@dataclass(frozen=True, kw_only=True)
class Environments(Text):
    def _parse(self, value: object) -> str:
        read_by_situation(text := super()._parse(value))
        return text


@dataclass(frozen=True, kw_only=True)
class Temperatures(Text):
    def _parse(self, value: object) -> str:
        for one in read_by_situation(text := super()._parse(value)).values():
            read_temperature(one)
        return text


@dataclass(frozen=True, kw_only=True)
class Amounts(Text):
    width: int = 100

    def _parse(self, value: object) -> str:
        read_amounts(text := super()._parse(value), "")
        return text


@dataclass(frozen=True, kw_only=True)
class Details(Text):
    def _parse(self, value: object) -> str:
        read_details(text := super()._parse(value))
        return text


_STYLE = Text("style", "Style", suggest=True, width=110, help="The handbook's, such as RM or CDR, or in words.")
_QUALITY = Text("quality", "Quality", suggest=True, width=110, help="Such as commercial or JANTX. If empty, the worst.")
_VALUE = Text("value", "Value", width=90, help="Such as 100 nF, 4k7 or 16 MHz.")
_RATED = Amounts("rated", "Rated", help="Such as 50 V, or 40 V, 0.35 W.")
_DETAILS = Details("details", "Model details", width=200, help="Such as pins = 24; package = hermetic.")
_THERMAL_RESISTANCE = Number("thermal_resistance", "Thermal resistance", unit="°C/W", help="To its assembly's air.")
# What a part takes from the parts library, unless it says otherwise.
FROM_LIBRARY = ("part_type", "style", "quality", "value", "rated", "details", "thermal_resistance")

OF_ITEM = (
    Text("description", "Description", width=220),
    Links(
        "library_part",
        "Library part",
        verb="is the part",
        accepts=("library_part",),
        many=False,
        tracked=False,
        width=100,
        help="Found by the part number. It fills the empty cells, and may give a supplier's rate.",
    ),
    Choice("method", "Prediction", choices=METHODS, width=120, help="Inherited. If empty, part stress."),
    Environments(
        "environment",
        "Environment",
        suggest=True,
        offers=tuple(ENVIRONMENTS),
        width=110,
        help="Inherited. It starts the prediction: AIC, or AIC; Hover: ARW for a phase or a mission.",
    ),
    Temperatures(
        "temperature",
        "Temperature",
        unit="°C",
        width=120,
        help="Of an assembly, the air around its parts: 55, or 55; Hover: 70. Of a part, its own case or junction.",
    ),
    _STYLE,
    _QUALITY,
    _VALUE,
    Amounts("applied", "Applied", help="Such as 12 V, 0.05 W or 40 %. If empty, all of its rating."),
    _RATED,
    Number("rise", "Rise", unit="°C", maximum=400, width=80, help="Above the temperature of its assembly."),
    Number("power", "Power dissipated", unit="W", help="Times the thermal resistance, it gives the rise."),
    _THERMAL_RESISTANCE,
    _DETAILS,
    Number("temperature_used", "Temperature used", unit="°C", derived=True, help="In its worst phase."),
    Text("prediction_notes", "Prediction rests on", derived=True, width=260),
)

LIBRARY_PART = (
    Text("part_number", "Part number", required=True, width=160, spellings=("p/n", "mpn")),
    Text("supplier", "Supplier", suggest=True, width=130, spellings=("manufacturer",)),
    Text("description", "Description", width=220),
    Text("part_type", "Type", suggest=True, width=130, spellings=("part type",)),
    _STYLE,
    _QUALITY,
    _VALUE,
    _RATED,
    _DETAILS,
    _THERMAL_RESISTANCE,
    Rate("rate", "Supplier's rate", spellings=("failure rate",), help="It takes the place of the handbook's model."),
    Text("rate_source", "Rate source", suggest=True, width=200),
    Text("environment", "For environment", suggest=True, offers=tuple(ENVIRONMENTS), width=120),
    Number("temperature", "Up to temperature", unit="°C", minimum=-100, help="A hotter part is in doubt."),
)

TABLE_FIGURE = (
    Text("table_name", "Table", required=True, suggest=True, help="Such as Resistor. A new name adds a model."),
    Text("figure", "Figure", required=True, suggest=True, width=130, help="Such as λb or πE, also typed as piE."),
    Text("entry", "Entry", width=130, help="Such as a style or an environment. Empty where there is one number."),
    Number("number", "Value", required=True, help="A rate is per million hours here, as in the handbook."),
    Text("published", "Handbook's value", derived=True, width=130),
    Text("source", "Source", required=True, suggest=True, width=260),
)

DERATING_LIMIT = (
    Text("part_type", "Type", suggest=True, help="If empty, every part."),
    Text("style", "Style", suggest=True, width=110, help="If empty, every style."),
    Share("stress", "Highest stress", help="Of the part's rating, such as 60 %."),
    Number("temperature", "Highest temperature", unit="°C", width=150),
    Text("source", "Source", suggest=True, width=260),
)
