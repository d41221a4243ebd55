"""Keeps a calculation within its budget, and tells the caller how far it is."""

import time
from collections.abc import Callable

from assessments.projects.errors import Refused
from faulttrees.engine.results import Budget

Progress = Callable[[float, str], None]
SECONDS_BETWEEN_REPORTS = 0.2


class OverBudget(Refused):
    code = "over_budget"


class Watch:
    """Kernels return to Python several times a second to call `check`; `progress` cancels by raising."""

    def __init__(self, budget: Budget | None = None, progress: Progress | None = None) -> None:
        self.budget = budget or Budget()
        self.progress = progress
        self._deadline = time.monotonic() + self.budget.seconds
        self._reported = 0.0
        self._stage = (0.0, 1.0, "")

    def stage(self, start: float, end: float, note: str) -> None:
        self._stage = (start, end, note)
        self.report(0.0)

    def report(self, fraction: float = 0.0) -> None:
        now = time.monotonic()
        if self.progress and now - self._reported > SECONDS_BETWEEN_REPORTS:
            start, end, note = self._stage
            self._reported = now
            self.progress(start + fraction * (end - start), note)

    def check(self, fraction: float = 0.0) -> None:
        self.report(fraction)
        if time.monotonic() > self._deadline:
            raise OverBudget(f"The calculation passed its budget of {self.budget.seconds:g} seconds.")

    def out_of_nodes(self) -> OverBudget:
        return OverBudget(f"The decision diagram passed its budget of {self.budget.nodes:,} nodes.")

    def renewed(self, budget: Budget) -> "Watch":
        watch = Watch(budget, self.progress)
        watch._stage = self._stage
        return watch
