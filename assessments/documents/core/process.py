"""The steps of the safety process, by which documents are listed."""

from enum import Enum


class Step(Enum):
    HAZARDS = "Hazards"
    REQUIREMENTS = "Requirements and assumptions"
    FAILURE_MODES = "Failure modes"
    MODELS = "Models"
    COMMON_CAUSES = "Common causes"
    ASSESSMENT = "Assessment"
