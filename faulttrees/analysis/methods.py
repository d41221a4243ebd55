"""What the worker runs for a tree. The engine's kernel is imported late, so that no web process loads numba."""

from functools import partial
from typing import Any

from assessments.documents.core.canonical import JSON, digest
from assessments.documents.core.kinds import Method, Progress
from assessments.documents.core.protocols import Diagram, DiagramMaker
from assessments.documents.core.registry import METHODS
from faulttrees.engine.laws import Given
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.results import BASES, VERSION, Options
from faulttrees.protocols import FlightSeries

LISTED_CUT_SETS = 500
WHAT_IF_CUT_SETS = 10


def read_problem(tree: JSON, progress: Progress) -> tuple[Model, Mission]:
    """The engine's model, with the figures of each Markov model that stands in it."""
    solved: dict[str, Given] = {}
    laws, mission = {}, Mission.from_json(tree["mission"])
    for name, submodel in tree["submodels"].items():
        if (hashed := digest(submodel)) not in solved:
            method = METHODS[submodel["method"]]
            assert isinstance(method, FlightSeries)
            solved[hashed] = _given(method, submodel["input"], mission, progress)
        laws[name] = solved[hashed]
    return Model.from_json(tree["model"]).with_laws(laws), mission


def _given(method: FlightSeries, model: JSON, mission: Mission, progress: Progress) -> Given:
    if mission.window is None:
        return Given(*(tuple(map(float, series)) for series in method.flight_series(model, progress)))
    at_dispatch, lower, upper = method.phase_series(model, progress)
    # Where the tree's probability is subtracted, the lower bound is the safe one.
    subtracted = mission.earlier_edges[::2]
    ends = tuple(tuple((lower if n + 1 in subtracted else upper)[n]) for n in range(len(upper)))
    return Given(tuple(at_dispatch), tuple(upper[-1]), at_phase_ends=ends)


def _by_phase(trees: JSON, progress: Progress) -> JSON:
    """The figures of each input. One that is a text says why there is none."""
    from faulttrees.engine.solving import solve

    bare = Options(cut_sets=False, importance=False, gates=False)
    results = (
        tree if isinstance(tree, str) else solve(*read_problem(tree, progress), bare, progress) for tree in trees
    )
    kept = (*BASES, "lower", "doubts")
    return {"results": [one if isinstance(one, str) else {name: dict(one)[name] for name in kept} for one in results]}


class TreeMethod(Method, DiagramMaker):
    name = "fault_tree"
    version = VERSION
    label = "Binary decision diagram, over every flight of the life"

    def run(self, model: JSON, progress: Progress) -> JSON:
        from faulttrees.engine.solving import solve

        return solve(*read_problem(model, progress), Options(listed=LISTED_CUT_SETS), progress)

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

        if model["question"] == "by_phase":
            return _by_phase(model["arguments"]["trees"], progress)
        ask: Any = {
            "what_if": partial(solving.solve, options=Options(listed=WHAT_IF_CUT_SETS, gates=False, importance=False)),
            "cut_sets": questions.cut_sets,
            "sweep": questions.sweep,
            "longest_check_interval": questions.longest_check_interval,
            "highest_rate": questions.highest_rate,
            "dispatched_with": questions.dispatched_with,
            "uncertainty": sampling.uncertainty,
        }[model["question"]]
        return ask(*read_problem(model["tree"], progress), **model["arguments"], progress=progress)


TREE_METHOD, QUESTION_METHOD = TreeMethod(), QuestionMethod()
