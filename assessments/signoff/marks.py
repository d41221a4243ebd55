"""The mark beside each released document in the list of documents. Only a release that still holds gets a tick."""

import time
from dataclasses import dataclass, field

from django.db.models import F

from assessments.documents.caching.memory import Memory, use_memory
from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.projects.models import Project
from assessments.projects.prepared import prepared
from assessments.signoff import newer_inputs, releases
from assessments.signoff.models import Release, Revision

# After this long, a request starts on no further release. The next one goes on from there.
SECONDS = 0.3


@dataclass(frozen=True)
class Mark:
    text: str
    label: str
    tone: str = ""


HOLDS = Mark("✓", "Released")
UNKNOWN = Mark("…", "Released; it is being compared with today's data")
OUT_OF_DATE = Mark("outdated", "Released, but out of date", "doubt")
SUPERSEDED = Mark("outdated", "Released, but on superseded evidence", "bad")
UNDERMINED = Mark("outdated", "Released, but on withdrawn evidence", "bad")
WITHDRAWN = Mark("withdrawn", "Its release is withdrawn", "bad")


@dataclass
class Marks:
    by_key: dict[str, Mark] = field(default_factory=dict)

    @property
    def unfinished(self) -> bool:
        return UNKNOWN in self.by_key.values()


def release_marks(project: Project, *, patient: bool) -> Marks:
    """Unless it is `patient`, it compares nothing and takes only what is remembered."""
    last = (
        prepared(Release.objects.all)
        .filter(document__project=project)
        .select_related("document", "revision", "retraction")
    )
    by_key = {one.document.key: one for one in last.defer("revision__snapshot_json", "document__description")}
    marks = {key: WITHDRAWN for key, one in by_key.items() if hasattr(one, "retraction") and not one.document.locked}
    if not (
        standing := {k: one.revision for k, one in by_key.items() if one.document.state == Document.State.RELEASED}
    ):
        return Marks(marks)
    live, undermined = LiveCase(project), releases.undermined(project)
    use_memory(live)
    memory, spent = live.memory, 0.0 if patient else SECONDS
    newer = prepared(Revision.objects.all).filter(pk__in=[one.pk for one in standing.values()])
    behind = set(
        newer.filter(relies_on__document__releases__number__gt=F("relies_on__number")).values_list("pk", flat=True)
    )
    for key, revision in standing.items():
        began = time.monotonic()
        known = isinstance(memory, Memory) and memory.holds((releases.CHANGED, str(revision.pk)))
        if revision.pk in undermined:
            marks[key] = UNDERMINED
        elif not known and spent >= SECONDS:
            marks[key] = UNKNOWN
        elif releases.has_changed(revision, live):
            marks[key] = OUT_OF_DATE
        elif revision.pk in behind and newer_inputs.superseded_evidence(live, revision):
            marks[key] = SUPERSEDED
        else:
            marks[key] = HOLDS
        spent += 0 if known else time.monotonic() - began
    return Marks(marks)
