import json
from dataclasses import asdict

from assessments.documents.cases.dependents import ties_below
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.canonical import canonical
from assessments.documents.core.registry import REGISTER_KEY, item_register
from assessments.signoff.releases import current_revisions, out_of_date


def contents_of(project):
    """As JSON, so that a copy in another database can be compared."""
    project.refresh_from_db()
    item_register().document(project)
    case = LiveCase(project)
    keys = [*case.documents, REGISTER_KEY]
    rows = [row for key in keys for row in case.all_rows(key)]
    found = {
        "headings": [asdict(case.heading(key)) for key in keys],
        "records": [row.to_json() | {"document": row.document} for row in rows],
        "ties": {key: [tie.lower.key for tie in ties] for key, ties in ties_below(case, rows).items()},
        "releases": {key: revision.content_hash for key, revision in current_revisions(project).items()},
        "out of date": sorted(out_of_date(case)),
    }
    return json.loads(canonical(found))
