"""A study that is kept in its document: a record whose cells are the fields of the study's form."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from assessments.documents.core.blocks import Block
from assessments.documents.core.calculated import Calculated
from assessments.documents.core.calculated_blocks import answer_cell
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.rows import Row, Shown, filled
from assessments.projects.errors import Refused
from assessments.projects.supplier_scope import supplier_scope
from assessments.sheets.columns import Column
from assessments.sheets.figures import exact
from faulttrees import columns, models
from faulttrees.analysis.methods import QUESTION_METHOD
from faulttrees.pages.forms import EVENT_COLUMNS, Limit, TreeForm
from faulttrees.pages.objective import observed_objective
from faulttrees.pages.studies import BY_NAME, Asked, Study, answer_blocks

PARAMETERS = {name for study in columns.KEPT_STUDIES for name in BY_NAME[study].form.base_fields}
MOST_EVENTS_IN_A_TITLE = 3


class StudyType(Calculated):
    name = "study"
    label = "Study"
    plural = "Studies"
    prefix = "STU"
    table = models.Study
    columns = columns.STUDY
    title_column = "title"
    tabular = False
    method = QUESTION_METHOD
    empty_hint = (
        "No study is kept. Run one, then choose Keep in this document: it stays current, and is signed and printed."
    )

    def needed(self, row: Row) -> Collection[str]:
        return BY_NAME[row["study"]].form.base_fields.keys() if row["study"] else ()

    def heading(self, row: Row, column: Column) -> str:
        is_end = column.name in ("lowest", "highest") and row["varied"]
        return (replace(column, unit=EVENT_COLUMNS[row["varied"]].unit) if is_end else column).heading

    def calculation_input(self, case: Case, row: Row) -> JSON:
        asked = self._asked(case, row)
        try:
            return BY_NAME[row["study"]].ask(asked)
        except Refused as refusal:
            raise Incomplete(str(refusal)) from None

    def result_blocks(self, case: Case, row: Row, output: JSON) -> Iterable[Block]:
        return answer_blocks(BY_NAME[row["study"]].answer_with_doubts(self._asked(case, row), output))

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        return answer_cell(case, row)

    def answer(self, case: Case, row: Row, output: JSON) -> Shown:
        answer = BY_NAME[row["study"]].answer_with_doubts(self._asked(case, row), output)
        value, text = answer.get("in_short") or (answer["headline"], answer["headline"])
        return Shown(value, text, tone="doubt" * bool(answer["doubts"]))

    def _asked(self, case: Case, row: Row) -> Asked:
        if not row["study"]:
            raise Incomplete("It does not say which study it is.")
        if gap := case.calculation(row.document).incomplete:
            raise Incomplete(gap)
        if gone := [key for key in row["events"] if case.row(key) is None]:
            raise Incomplete(f"{gone[0]} is deleted.")
        study = BY_NAME[row["study"]]
        if issubclass(study.form, Limit) and supplier_scope():
            raise Incomplete("A limit rests on assessments that a supplier is not given.")
        fields, given = (
            study.form.base_fields,
            {name: one for name, one in filled(row.values).items() if name in PARAMETERS},
        )
        if unused := [self.stored_columns[name].label for name in given if name not in fields]:
            raise Incomplete(f"This study does not use {', '.join(sorted(unused))}.")
        usual = {name: field.initial for name, field in fields.items()}
        if "objective" in fields and "objective" not in given and (mark := observed_objective(case, row.document)):
            usual["objective"] = mark.value
        form = study.form(case, row.document, usual | given)
        if not form.is_valid():
            raise Incomplete(_fault(form))
        return Asked(case, row.document, form, row.key)


STUDY = StudyType()


def _fault(form: TreeForm) -> str:
    name, said = next(iter(form.errors.items()))
    is_empty = form.has_error(name, "required")
    return f"{STUDY.stored_columns[name].label}{' is empty.' if is_empty else f': {said[0]}'}"


def usual_title(study: Study, form: TreeForm) -> str:
    events = form.cleaned_data.get("events", [])
    named = ", ".join(form.rows[key].called for key in events)
    named = named if len(events) <= MOST_EVENTS_IN_A_TITLE else f"{len(events)} events"
    if study.name == "sweep":
        return f"Sweep of the {columns.SWEPT[form.cleaned_data['varied']].lower()} of {named}"
    if study.name == "dispatch":
        return f"Dispatch with {named} failed"
    return f"{study.label} of {named or 'the top event'}"


def cells_to_keep(case: Case, document: str, query: Mapping[str, Any], title: str) -> dict[str, Any]:
    """For the question that the Studies tab has in its address."""
    if query.get("study") not in columns.KEPT_STUDIES:
        raise Refused(f"Only these studies can be kept: {', '.join(columns.KEPT_STUDIES.values())}.")
    study = BY_NAME[query["study"]]
    if not (form := study.form(case, document, query)).is_valid():
        raise Refused(_fault(form))
    cells = form.cleaned_data | {"study": study.name, "title": title.strip() or usual_title(study, form)}
    # The tree's own objective is followed, and not copied.
    if (
        "objective" in cells
        and (mark := observed_objective(case, document))
        and exact(mark.value) == exact(form.cleaned_data["objective"])
    ):
        del cells["objective"]
    return cells
