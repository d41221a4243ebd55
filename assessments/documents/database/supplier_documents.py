"""Gives documents to a supplier.

What a supplier has rests on nothing that they lack. So no link shows them another document, and they see the same
numbers as everyone else.
"""

from collections.abc import Collection, Sequence

from assessments.documents.models import Document, Link
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Membership, Project, Role, User
from assessments.projects.prepared import prepared
from assessments.projects.supplier_scope import without_supplier_scope

MOST_NAMED = 20
# These rest only on what they link to. The other kinds survey the whole project.
SELF_CONTAINED_KINDS = ("fmea", "fmes", "fault_tree", "dependence_diagram", "markov")


def documents_for_suppliers(project: Project) -> list[Document]:
    return list(project.documents.present().filter(kind_name__in=SELF_CONTAINED_KINDS))


def links_out_of(project: Project, keys: Sequence[str]) -> list[tuple[str, str, str, str]]:
    """Each as its record and column, and the source with its document. A deleted source counts: it can be restored."""
    links = Link.objects.filter(target__document__project=project, target__document__key__in=keys)
    leaving = links.filter(target__deleted=False).exclude(source__document__key__in=keys)
    return list(leaving.values_list("target__key", "column", "source__key", "source__document__key")[:MOST_NAMED])


def keep_suppliers_apart(project: Project, by: User, changed: Collection[str]) -> None:
    """Refuses an action that has left a link from a supplier's document to one that they lack."""
    for supplier in prepared(Membership.objects.all).filter(project=project.original_id, role=Role.SUPPLIER):
        if set(supplier.documents).isdisjoint(changed):
            continue
        with without_supplier_scope():
            leaving = links_out_of(project, supplier.documents)
        if leaving and by == supplier.user:
            raise Refused("This would link to a document that you have not been given.")
        if leaving:
            advice = "Link from a document of your own, or change what they are given under Members."
            problems = [
                Problem(f"The supplier {supplier.user} would read {source} of {home} here. {advice}", key, column)
                for key, column, source, home in leaving
            ]
            raise Refused(problems=problems)
