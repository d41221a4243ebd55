"""What the worker runs for a dispatch table."""

from assessments.documents.core.canonical import JSON
from assessments.documents.core.kinds import Method, Progress
from assessments.projects.errors import Refused
from faulttrees.dispatch.engine.study import Bounds, Degraded, Failed, Further, Held, Question, study
from faulttrees.dispatch.protocols import MODELS


class _Unsolvable(Degraded):
    def __init__(self, reason: str) -> None:
        self.reason = reason

    def figure(self, failed: Failed) -> Bounds:
        raise Refused(self.reason)

    def further(self, failed: Failed) -> Further:
        raise Refused(self.reason)


class DispatchMethod(Method):
    name = "dispatch"
    version = 1
    label = "Each model with the items failed from the start, over every flight of the life"

    def run(self, model: JSON, progress: Progress) -> JSON:
        latest = (0.0, "Reading the models")

        def note(share: float, words: str) -> None:
            nonlocal latest
            progress(*(latest := (share, words)))

        def question(asked: JSON) -> Question:
            try:
                degraded = MODELS[asked["kind"]].degraded(asked["input"], lambda share, words: progress(*latest))
            except Refused as refusal:
                degraded = _Unsolvable(str(refusal))
            holds = {key: Held(*map(Failed, names)) for key, names in sorted(asked["holds"].items())}
            return Question(degraded, holds, asked["limit"], asked["catastrophic"])

        return study(
            {name: question(one) for name, one in model["models"].items()}, model["offered"], model["shares"], note
        )
