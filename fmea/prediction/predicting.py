"""The rate of one part under given conditions."""

import math
from contextlib import suppress
from functools import lru_cache

from assessments.sheets.quantities import HIGHEST_PLAUSIBLE_RATE
from fmea.prediction.families import family_of, style_called, style_label, styles_of
from fmea.prediction.handbook import Handbook
from fmea.prediction.part_stress import by_part_stress
from fmea.prediction.parts_count import by_parts_count
from fmea.prediction.working import Conditions, Part, PastRating, Prediction, Unknown, Working, highest_stress

# Their styles differ by orders of magnitude, so the worst would be no answer.
NEED_A_STYLE = ("Capacitor", "Microcircuit")


@lru_cache(maxsize=1024)
def kind_of(handbook: Handbook, part_type: str, style: str) -> tuple[str, str]:
    """The family and the style as the tables spell them. Each is empty if they have none such."""
    family, implied = family_of(handbook, part_type)
    return family, style_called(handbook, family, style) if style and family else implied


def past_rating(handbook: Handbook, part: Part) -> str:
    """A sentence, if more is applied to the part than it is rated for."""
    try:
        with suppress(ValueError):
            highest_stress(family_of(handbook, part.part_type)[0], part)
    except PastRating as fault:
        return str(fault)
    return ""


def temperature_of(handbook: Handbook, part: Part, conditions: Conditions) -> float:
    """Whatever its rate comes from."""
    kind, plain = kind_of(handbook, part.part_type, part.style), part._replace(details="")
    try:
        return Working(handbook, *kind, plain, conditions).temperature()
    except ValueError:
        return Working(handbook, *kind, plain._replace(applied="", rated="", value=""), conditions).temperature()


# Like parts are many, and each request reads them all.
@lru_cache(maxsize=32_768)
def predict(handbook: Handbook, part: Part, conditions: Conditions) -> Prediction:
    """It raises nothing: a part that cannot be rated has no rate, and says why."""
    family, style = kind_of(handbook, part.part_type, part.style)
    try:
        stress = highest_stress(family, part)
        if not family:
            raise Unknown(f"The tables have no model for “{part.part_type}”." if part.part_type else "It has no type.")
        if not conditions.environment:
            raise Unknown("Neither it nor its assembly has an environment.")
        styles = [] if style else styles_of(handbook, family)
        if styles and (part.style or family in NEED_A_STYLE):
            listed = ", ".join(style_label(family, one) for one in styles)
            raise Unknown(f"Its style “{part.style}” is none of: {listed}." if part.style else "It needs a style.")
        if styles:
            return _worst([Working(handbook, family, one, part, conditions) for one in styles], stress)
        return _worked(Working(handbook, family, style, part, conditions), stress)
    except (Unknown, ValueError) as fault:
        return Prediction(None, str(fault), family, style, past_rating=isinstance(fault, PastRating))
    except ArithmeticError:
        return Prediction(None, "Its figures are out of the range of numbers.", family, style)


def _worst(styles: list[Working], stress: float | None) -> Prediction:
    predictions, faults = [], []
    for work in styles:
        work.assume(f"style = {work.style}")
        try:
            predictions.append(_worked(work, stress))
        except Unknown as fault:
            faults.append(fault)
    # The parts count has no row for some styles. A style that fails for any other reason may be the worst.
    if faults and not (predictions and styles[0].conditions.by_count):
        raise faults[0]
    return max(predictions, key=lambda one: one.per_hour or 0.0)


def _worked(work: Working, stress: float | None) -> Prediction:
    per_million, formula = (by_parts_count if work.conditions.by_count else by_part_stress)(work)
    per_hour = per_million * 1e-6
    if not math.isfinite(per_hour) or not 0 < per_hour <= HIGHEST_PLAUSIBLE_RATE:
        taken = f" It takes these defaults: {'; '.join(work.defaults)}." if work.defaults else ""
        raise Unknown(f"The model gives {per_hour:.3g} per hour, which is not plausible.{taken}")
    return Prediction(
        per_hour,
        "",
        work.family,
        work.style,
        formula,
        tuple(work.factors),
        tuple(work.defaults),
        tuple(work.doubts),
        work.celsius,
        stress,
    )
