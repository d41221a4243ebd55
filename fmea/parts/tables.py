"""The tables by which an FMEA predicts: the handbook's, with the corrections that it keeps or takes from another."""

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from fmea.prediction.handbook import EDITION, OWN, Figure, Handbook, corrected
from fmea.worksheet import plan_of, records


def kept_for(case: Case, document: str, type_name: str) -> list[Row]:
    """Its own come last. Another FMEA's need a link, so that this one's snapshot rests on no more than it uses."""
    lenders = (key for key in plan_of(case, document)["tables_from"] if case.row(key))
    return [row for key in (*lenders, document) for row in records(case, key, type_name)]


def corrections_for(case: Case, document: str) -> list[Row]:
    def collect() -> list[Row]:
        rows = kept_for(case, document, "table_figure")
        return [row for row in rows if row["table_name"] and row["figure"] and row["number"] is not None]

    return case.remember(("fmea corrections", document), collect)


def handbook_of(case: Case, document: str) -> Handbook:
    def make() -> Handbook:
        edition = case.observe("handbook edition", lambda _: EDITION)
        figures = (
            Figure(row["table_name"], row["figure"], row["entry"], row["number"], f"{row.key} {row['source']}", OWN)
            for row in corrections_for(case, document)
        )
        return corrected(edition, tuple(figures))

    return case.remember(("fmea handbook", document), make)
