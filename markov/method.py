"""What the worker runs for a Markov model. The solvers are imported late, because scipy is slow to load."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from assessments.documents.core.canonical import JSON
from assessments.documents.core.kinds import Method, Progress
from faulttrees.protocols import ByPhaseEnd, FlightSeries
from markov.engine.model import Model, ModelError

if TYPE_CHECKING:
    from markov.engine.solving import OverFlights


def _flown(model: JSON, progress: Progress) -> "OverFlights":
    from markov.engine.flights import Life
    from markov.engine.solving import over_flights

    flown = over_flights(Model.from_json(model["model"]), Life.from_json(model["life"]), progress=progress)
    if not flown.upper.any():
        raise ModelError("A Markov model that stands as an event has no failed state that can be reached.")
    return flown


class MarkovMethod(Method, FlightSeries):
    name = "markov"
    version = 1
    label = "Markov chain, over every flight of the life"

    def run(self, model: JSON, progress: Progress) -> JSON:
        from markov.engine.analysis import Study, analyse

        return analyse(Model.from_json(model["model"]), Study.from_json(model["study"] | {"curves": True}), progress)

    def flight_series(self, model: JSON, progress: Progress) -> tuple[Sequence[float], Sequence[float]]:
        flown = _flown(model, progress)
        return flown.at_dispatch.tolist(), flown.upper.tolist()

    def phase_series(self, model: JSON, progress: Progress) -> tuple[Sequence[float], ByPhaseEnd, ByPhaseEnd]:
        flown = _flown(model, progress)
        lower, upper = flown.by_phase_ends().tolist()
        return flown.at_dispatch.tolist(), lower, upper

    def warm_up(self) -> None:
        import_module("markov.engine.analysis")


class StudyMethod(Method):
    name = "markov_study"
    version = MarkovMethod.version
    label = "A study of a Markov chain"

    def run(self, model: JSON, progress: Progress) -> JSON:
        from markov.engine.analysis import Study, analyse

        study = Study.from_json(model["study"])
        result = analyse(Model.from_json(model["model"]), study, progress)
        if study.objective and result["dispatch"] is None:
            # The note on dispatch, which says why, is the last.
            raise ModelError(result["notes"][-1])
        kept = {name: result[name] for name in ("dispatch", "sweeps", "remarks")}
        return kept | {"flights": {"lower": result["flights"]["lower"]}}
