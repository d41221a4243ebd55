"""A project's proposals in its archive. Each has a folder that holds its documents as the archive's top does."""

import json
from collections.abc import Iterator
from itertools import count, takewhile

from assessments.documents.calculation.calculations import queue_documents
from assessments.documents.cases.live import LiveCase, read_at_one_moment
from assessments.documents.core.canonical import JSON
from assessments.projects.models import Project
from assessments.projects.profile import Profile
from assessments.proposals.merging.contents import Contents, checked, pack, unpack
from assessments.proposals.models import Merge, Proposal, Remark
from assessments.proposals.opening import names_of_new_copy
from assessments.proposals.sides import keep_start, packed_by_document
from assessments.signoff.archive import fields
from assessments.signoff.archive.container import readable
from assessments.signoff.archive.exporting import Export
from assessments.signoff.archive.importing import Import

fields.FIELDS |= {
    Proposal: "name description state author opened_at start_action taken_in differing choices",
    Merge: "action user at undone_by_action",
    Remark: "text user user_name at",
}


def _entries(contents: Contents) -> JSON:
    """A list, since an archive's files have their keys sorted, and the order of the records matters."""
    return list(contents.items())


def _files(export: Export, proposal: Proposal, folder: str, copy: LiveCase) -> Iterator[tuple[str, bytes]]:
    proposal.refresh_from_db()
    yield from ((folder + path, content) for path, content in export.contents(copy.project))
    start = {key: cells for one in proposal.starts.order_by("document") for key, cells in unpack(one.packed).items()}
    yield f"{folder}start.json", json.dumps(_entries(start), sort_keys=True).encode()
    merges = [
        fields.written(one, export.username)
        | {name: _entries(unpack(getattr(one, name))) for name in ("before", "after")}
        for one in proposal.merges.all()
    ]
    more = {
        "copy": export.settings(copy.project),
        "merges": merges,
        "remarks": [fields.written(one, export.username) for one in proposal.remarks.all()],
    }
    yield f"{folder}proposal.json", readable(fields.written(proposal, export.username) | more)


def _restore(reader: Import, folder: str) -> None:
    data, project = reader.json(f"{folder}proposal.json"), reader.project
    given = fields.read(Proposal, data, reader.people)
    given["taken_in"], given["differing"] = list(map(int, data["taken_in"])), list(map(str, data["differing"]))
    given["choices"] = {
        str(name): {part: str(one[part]) for part in ("key", "side", "by")} for name, one in data["choices"].items()
    }
    settings = fields.read(Project, data["copy"], {})
    Profile.from_json(settings["profile_json"]).validate()
    settings |= names_of_new_copy(project, given["name"])
    copy = Project.objects.create(**settings, copy_of=project, read_only=given["state"] != Proposal.State.OPEN)
    proposal = Proposal.objects.create(project=project, copy=copy, **given)
    for one in data["merges"]:
        both = {name: pack(checked(dict(one[name]))) for name in ("before", "after")}
        reader.create(Merge, one, proposal=proposal, **both)
    for one in data["remarks"]:
        reader.create(Remark, one, proposal=proposal)
    keep_start(proposal, packed_by_document(checked(dict(reader.json(f"{folder}start.json")))))
    reader.contents(copy, data["copy"], folder)
    if proposal.is_open:
        queue_documents(copy.documents.present())


class ArchivedProposals:
    def files(self, export: Export) -> Iterator[tuple[str, bytes]]:
        for number, proposal in enumerate(export.project.proposals.select_related("copy"), 1):
            folder = f"proposals/{number}/"
            yield from read_at_one_moment(proposal.copy, lambda now: list(_files(export, proposal, folder, now)))  # noqa: B023

    def restore(self, reader: Import) -> None:
        folders = (f"proposals/{number}/" for number in count(1))
        for folder in takewhile(lambda one: f"{one}proposal.json" in reader.files, folders):
            _restore(reader, folder)
