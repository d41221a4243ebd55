"""What the worker runs for a tree. The engine's kernel is imported late, so that no web process loads numba."""

from functools import partial
from typing import Any

from assessments.documents.core.canonical import JSON, digest
from assessments.documents.core.kinds import Method, Progress
from assessments.documents.core.protocols import Diagram, DiagramMaker
from assessments.documents.core.registry import METHODS
from faulttrees.engine.laws import Given
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.results import VERSION, Options
from faulttrees.protocols import FlightSeries

LISTED_CUT_SETS = 500
WHAT_IF_CUT_SETS = 10


def _problem(tree: JSON, progress: Progress) -> tuple[Model, Mission]:
    """The engine's model, with the figures of each Markov model that stands in it."""
    solved: dict[str, Given] = {}
    laws = {}
    for name, submodel in tree["submodels"].items():
        if (hashed := digest(submodel)) not in solved:
            method = METHODS[submodel["method"]]
            assert isinstance(method, FlightSeries)
            at_dispatch, at_end = method.flight_series(submodel["input"], progress)
            solved[hashed] = Given(tuple(map(float, at_dispatch)), tuple(map(float, at_end)))
        laws[name] = solved[hashed]
    return Model.from_json(tree["model"]).with_laws(laws), Mission.from_json(tree["mission"])


class TreeMethod(Method, DiagramMaker):
    name = "fault_tree"
    version = VERSION
    label = "Binary decision diagram, over every flight of the life"

    def run(self, model: JSON, progress: Progress) -> JSON:
        from faulttrees.engine.solving import solve

        return solve(*_problem(model, progress), Options(listed=LISTED_CUT_SETS), progress)

    def diagram(self, model: JSON, progress: Progress) -> Diagram | str:
        from faulttrees.analysis.cut_set_diagrams import cut_set_diagram

        return cut_set_diagram(Model.from_json(model), progress)

    def warm_up(self) -> None:
        from faulttrees.engine.solving import warm_up

        warm_up()


class QuestionMethod(Method):
    """Puts one of the engine's questions to a tree. No tree's own result depends on the answer."""

    name = "fault_tree_question"
    # Above the tree's own, so that a change to the questions alone outdates no tree.
    version = VERSION + 1
    label = "A study of a fault tree"

    def run(self, model: JSON, progress: Progress) -> JSON:
        from faulttrees.engine import questions, sampling, solving

        ask: Any = {
            "what_if": partial(solving.solve, options=Options(listed=WHAT_IF_CUT_SETS, gates=False, importance=False)),
            "cut_sets": questions.cut_sets,
            "sweep": questions.sweep,
            "longest_check_interval": questions.longest_check_interval,
            "highest_rate": questions.highest_rate,
            "dispatched_with": questions.dispatched_with,
            "uncertainty": sampling.uncertainty,
        }[model["question"]]
        return ask(*_problem(model["tree"], progress), **model["arguments"], progress=progress)


TREE_METHOD, QUESTION_METHOD = TreeMethod(), QuestionMethod()
