from assessments.documents.calculation import jobs, queues
from assessments.signoff.printing import queue_draft
from tests.steps import add, change
from tests.systems.building import evident, grow


def test_a_long_report_has_a_queue_of_its_own(new_document, monkeypatch):
    monkeypatch.setattr(queues, "MOST_RECORDS_OF_SHORT_PRINT", 6)
    fmea, small, large = map(new_document, ("fmea", "fault_tree", "fault_tree"))
    modes = [add(fmea, "failure_mode", failure_mode="Short", rate=1e-6) for _ in range(8)]
    change(small, small.key, top=grow(small, ("and", {"rate_from": modes[0]}, evident(1e-5))))
    change(large, large.key, top=grow(large, ("and", *[evident(1e-5)] * 8)))
    ssa = new_document("ssa")
    add(ssa, "assessment", evidence=large.key)
    found = [queues.queue_of(queue_draft(one)) for one in (fmea, small, large, ssa)]
    assert found == [queues.LONG_PRINT, queues.PRINT, queues.LONG_PRINT, queues.LONG_PRINT]


def test_a_draft_does_not_wait_behind_the_releases_of_a_set(new_document):
    first, second = map(new_document, ("fmea", "fha"))
    release = jobs.queue(first, queues.RELEASED, 1)
    assert queues.queue_of(release) == queues.PRINT
    every = [release, jobs.queue(second, queues.RELEASED, 2), queue_draft(first)]
    assert list(map(queues.queue_of, every)) == [queues.LONG_PRINT, queues.LONG_PRINT, queues.PRINT]
