from assessments.documents.database.inserts import insert_all
from assessments.documents.models import KeyCounter
from assessments.projects.models import Project
from assessments.projects.prepared import prepared


def next_numbers(project: Project, prefix: str, count: int) -> range:
    """Call it inside an action, which holds the project's lock. A proposal draws from its project's numbers."""
    counter = prepared(KeyCounter.objects.all).filter(project=project.original_id, prefix=prefix)
    last = counter.values_list("last", flat=True).first() or 0
    entry = (project.original_id, prefix, last + count)
    insert_all(KeyCounter, ("project_id", "prefix", "last"), [entry], unique=("project_id", "prefix"))
    return range(last + 1, last + count + 1)
