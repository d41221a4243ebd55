"""A prepared query gives what Django's own gives, whatever values it was first asked with."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F, Q
from django.utils import timezone

from assessments.documents.models import Document, Job, Record
from assessments.projects.prepared import LONGEST_LIST, prepared
from assessments.projects.supplier_scope import SupplierScope, within_supplier_scope
from tests.steps import add


def cells(found):
    if isinstance(found, Record):
        return {name: value for name, value in vars(found).items() if name != "_state"}, found.document.title
    return list(map(cells, found)) if isinstance(found, list) else found


def test_every_way_to_ask_gives_djangos_answer(new_document):
    first, second = new_document("fmea", "First"), new_document("fmea", "Second")
    keys = [add(one, "failure_mode") for one in (first, first, second)]
    conditions = [
        *({"document": one} for one in (first, second, first.pk, str(second.pk), 0, -1)),
        *({"version__lt": number} for number in (2, -1, 2**31, 10**30)),
        *({"key": key} for key in (*keys, "", "\x010", None, 1)),
        *({"key__in": some} for some in ([], keys[:1], keys[1:], set(keys), [keys[0], None], keys * LONGEST_LIST)),
        *({"key__startswith": start} for start in ("FM-", "FMEA")),
        *({"deleted": flag, "position__gt": least} for flag in (False, True) for least in (0, 1, 2, F("version"))),
        *({"document__project__created_at__lt": timezone.now() + timedelta(days)} for days in (-1, 1)),
        *({"document__in": prepared(Document.objects.all).filter(title=title)} for title in ("First", "Second")),
    ]
    questions = [
        lambda rows: list(rows.order_by("-key")),
        lambda rows: list(rows.select_related("document").defer("version").order_by("key")),
        lambda rows: list(rows.order_by("key").values_list("extra", "document__project__created_at", "deleted")),
        lambda rows: sorted(rows.values_list("document__key", flat=True).distinct()),
        lambda rows: list(rows.order_by("key").values_list("type_name").distinct()),
        lambda rows: list(rows.filter(Q(key__endswith="1")).order_by("key").values("key")),
        lambda rows: [rows.first(), rows.last(), rows.order_by("-key").first(), rows.exists(), rows.count(), len(rows)],
    ]
    for where in conditions:
        for method in ("filter", "exclude"):
            for ask in questions:
                own, djangos = (getattr(one, method)(**where) for one in (prepared(Record.objects.all), Record.objects))
                assert cells(ask(own)) == cells(ask(djangos)), (method, where)


def test_get_wants_exactly_one(new_document):
    first, _ = new_document("fmea"), new_document("fmea")
    documents = prepared(Document.objects.all)
    assert documents.get(key=first.key) == first
    with pytest.raises(Document.DoesNotExist):
        documents.get(key="FMEA-3")
    with pytest.raises(Document.MultipleObjectsReturned):
        documents.get(kind_name="fmea")


def test_an_update_writes_its_own_values_to_its_own_rows(new_document):
    now = timezone.now()
    jobs = [Job.objects.create(document=new_document("fmea"), heartbeat=now) for _ in range(3)]
    for days, job in enumerate(jobs[1:], 1):
        own = prepared(Job.objects.all).filter(document__key=job.document.key)
        assert own.update(note=f"{days}", attempts=F("attempts") + days, heartbeat=now + timedelta(days)) == 1
    assert list(Job.objects.order_by("id").values_list("note", "attempts", "heartbeat")) == [
        (f"{days or ''}", days, now + timedelta(days)) for days in range(3)
    ]


def test_each_supplier_has_statements_of_their_own(project, team, new_document):
    keys = [new_document("fmea").key for _ in range(2)]
    for given in (None, keys[:1], keys[1:], None):
        with within_supplier_scope(given and SupplierScope(project.pk, team.outsider.pk, tuple(given))):
            seen = prepared(Document.objects.all).filter(project=project).values_list("key", flat=True)
        assert list(seen) == (given or keys)


def test_a_query_that_waits_holds_up_no_other_threads(db):
    """Python 3.11's `cached_property` has one lock for all instances."""

    def nothing():
        return list(prepared(Document.objects.all).filter(key__in=[]))

    def meanwhile(execute, *query):
        assert threads.submit(nothing).result(timeout=60) == []
        return execute(*query)

    with ThreadPoolExecutor() as threads, connection.execute_wrapper(meanwhile):
        assert not prepared(Document.objects.all).exists()
