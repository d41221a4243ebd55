"""Which other trees rest on a document's gates and events, however indirectly."""

from collections import defaultdict

from django.db.models import F

from assessments.documents.case import Case
from assessments.documents.live import LiveCase
from assessments.documents.models import Link
from assessments.documents.rows import Row, Shown
from faulttrees.structure import nodes_under


def other_users(case: Case, document: str) -> dict[str, list[str]]:
    """The other documents, by the record's key. A snapshot knows of none."""
    if not isinstance(case, LiveCase):
        return {}
    return case.remember(("other users", document), lambda: _users(case, document))


def _users(case: LiveCase, document: str) -> dict[str, list[str]]:
    links = Link.objects.filter(target__project=case.project, target__deleted=False, column__in=("inputs", "top"))
    crossing = links.exclude(source__document=F("target__document")).order_by("target__document_id")
    transfers = list(crossing.values_list("source__key", "source__document__key", "target__document__key"))
    # Only trees that lead here are read.
    reaching = {document}
    while more := {user for _, home, user in transfers if home in reaching} - reaching:
        reaching |= more
    taken = defaultdict(list)
    for key, home, user in transfers:
        if home in reaching and user != document:
            taken[user].append(key)
    users = defaultdict(list)
    for user, keys in taken.items():
        for key, row in nodes_under(case, keys).items():
            if row.document == document:
                users[key].append(user)
    return dict(users)


def users_cell(case: Case, row: Row) -> dict[str, Shown]:
    users = ", ".join(other_users(case, row.document).get(row.key, ()))
    return {"also_used_in": Shown(users, users, tone="doubt")} if users else {}
