"""A sweep or a study of dispatch that is solved apart from its model, so that no verdict waits for it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from assessments.documents.core.blocks import Block
from assessments.documents.core.calculated import Calculated
from assessments.documents.core.calculated_blocks import answer_cell
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.rows import Row, Shown
from assessments.projects.errors import Problem
from assessments.sheets.figures import figure
from markov import cells, columns, models
from markov.method import StudyMethod
from markov.results import dispatch_blocks, dispatch_in_short, doubt_notices, sweep_blocks
from markov.translation import life_of, model_of

# For each study: the cells that it needs, and those that it may have.
CELLS = {"sweep": (("parameter", "sweep"), ()), "dispatch": (("objective",), ("dispatch_limit",))}


class StudyType(Calculated):
    name = "markov_study"
    label = "Study"
    plural = "Studies"
    prefix = "MST"
    table = models.MarkovStudy
    columns = columns.STUDY
    title_column = "title"
    method = StudyMethod()
    empty_hint = (
        "Keep a sweep of a parameter, or a study of dispatch. Its answer appears under Results, and is printed."
    )

    def needed(self, row: Row) -> Collection[str]:
        return CELLS[row["study"]][0] if row["study"] else ()

    def validate(self, case: Case, row: Row) -> Iterator[Problem]:
        try:
            cells.read_sweep(row["sweep"])
        except ValueError as fault:
            yield Problem(str(fault), row.key, "sweep")
        for name in ("objective", "dispatch_limit"):
            if row[name] == 0:
                yield Problem("This must be more than 0.", row.key, name)

    def calculation_input(self, case: Case, row: Row) -> JSON:
        self._check_cells(row)
        model = model_of(case, row.document)
        if row["parameter"] and row["parameter"][0] not in (one.place for one in model.parameters):
            raise Incomplete(f"{row['parameter'][0]} is no parameter of this model.")
        values = cells.read_sweep(row["sweep"])
        parameters = tuple(replace(one, sweep=values * (one.place in row["parameter"])) for one in model.parameters)
        study = {name: row[name] for name in ("objective", "dispatch_limit")} | {"life": life_of(case, row.document)}
        return {"model": replace(model, parameters=parameters).to_json(), "study": study}

    def _check_cells(self, row: Row) -> None:
        if not row["study"]:
            raise Incomplete("It does not say which study it is.")
        for study, (needed, optional) in CELLS.items():
            for name in (*needed, *optional):
                if study != row["study"] and row[name]:
                    raise Incomplete(f"This study does not use {self.stored_columns[name].label}.")
                if study == row["study"] and name in needed and not row[name]:
                    raise Incomplete(f"{self.stored_columns[name].label} is empty.")

    def result_blocks(self, case: Case, row: Row, output: JSON) -> Iterator[Block]:
        yield from doubt_notices(case, row.document, output)
        if output["dispatch"]:
            yield from list(dispatch_blocks(output["dispatch"], case.calculation(row.key).input["model"]))[1:]
        for sweep in output["sweeps"]:
            yield from sweep_blocks(sweep, output["flights"])[1:]

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        return answer_cell(case, row)

    def answer(self, case: Case, row: Row, output: JSON) -> Shown:
        tone = "doubt" * any(doubt_notices(case, row.document, output))
        if output["dispatch"]:
            return replace(dispatch_in_short(output["dispatch"], case.calculation(row.key).input["model"]), tone=tone)
        found = [one for sweep in output["sweeps"] for _, one in sweep["points"]]
        if not found or None in found:
            return Shown(None, "unknown", tone="doubt")
        text = f"{'at most ' * bool(output['flights']['lower'])}{figure(min(found))} to {figure(max(found))}"
        return Shown([min(found), max(found)], f"{text} per flight hour", tone=tone)


STUDY = StudyType()
