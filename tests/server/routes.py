"""Every route of the application, a project in which each has something to find, and requests that suit them all."""

import json
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import URLResolver, get_resolver

from assessments.documents.api.mirrors import Mirror
from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.core import registry
from assessments.documents.database.supplier_documents import SELF_CONTAINED_KINDS
from assessments.documents.models import Job
from assessments.documents.services import attachments, comments
from assessments.documents.services.lifecycle import give_documents
from assessments.documents.views.tabs import tabs_of
from assessments.projects import accounts, sign_in_urls
from assessments.projects.models import Role
from assessments.projects.services import set_role
from assessments.proposals.opening import open_proposal
from assessments.signoff.baselines import create_baseline
from assessments.signoff.models import Report, Volume
from assessments.signoff.printing import queue_draft
from config.server.suppliers import is_open
from tests.signing import release, submit
from tests.steps import add, change, row
from tests.systems.building import SafetyCase, evident, grow

SECRET = "Confidential"
PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>|\(\?P<(\w+)>[^)]*\)")
WRITE = re.compile(r'(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "(\w+)"')


@dataclass(frozen=True)
class Route:
    pattern: str
    view: object
    name: str

    @property
    def parameters(self):
        return [found[2] or found[3] for found in PARAMETER.finditer(self.pattern)]

    @property
    def numbers(self):
        return [found[2] for found in PARAMETER.finditer(self.pattern) if found[1] == "int"]

    @property
    def is_api(self):
        return self.pattern.startswith("api/v1/")

    @property
    def methods(self):
        if self.is_api:
            return [name.upper() for name in ("get", "post", "put", "patch", "delete") if hasattr(self.view.cls, name)]
        return ["GET", "POST", "DELETE"]

    @property
    def is_mirror(self):
        return self.is_api and issubclass(self.view.cls, Mirror)

    @property
    def is_a_tab(self):
        return getattr(getattr(self.view, "cls", None), "page_name", self.name) in ("document", "document-tab")

    @property
    def open_to_suppliers(self):
        return is_open(self.view)

    def path(self, values):
        return "/" + re.sub(r"[$^]", "", PARAMETER.sub(lambda found: str(values[found[2] or found[3]]), self.pattern))


def routes(patterns=None, prefix=""):
    for one in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(one, URLResolver):
            yield from routes(one.url_patterns, prefix + str(one.pattern))
        elif one.callback is not sign_in_urls.closed:
            yield Route(prefix + str(one.pattern), one.callback, one.name)


def names_read_from(part):
    """The names that any view reads from request.GET or request.POST, found in the source."""
    root, read = Path(__file__).parents[2], re.compile(rf'\b(?:{part}|given|query)(?:\.get\(|\.getlist\(|\[)"(\w+)"')
    files = (
        file for package in ("assessments", "faulttrees", "fmea", "markov") for file in (root / package).rglob("*.py")
    )
    return sorted({name for file in files for name in read.findall(file.read_text())})


def unlike_tabs(document):
    """Plain grids are one page, which fetches its rows by other routes."""
    return list({(tab.template, tab.context, tab.blocks, tab.tools): tab.name for tab in tabs_of(document)}.values())


class World:
    """A project with a document of each kind, a release, an open review and one of everything that has an address."""

    def __init__(self, project, team, new_document):
        self.project = project

        def confidential(kind):
            return new_document(kind, f"{SECRET} {kind}")

        released, reviewed = confidential("fmea"), confidential("fmea")
        fmea = confidential("fmea")
        for document in (fmea, released, reviewed):
            add(document, "failure_mode", item=SECRET, failure_mode="Seized", end_effect="No pressure", rate=1e-5)
        SafetyCase(confidential, ("and", evident(1e-5), evident(1e-5)))
        for kind in sorted(registry.KINDS.keys() - {"fmea", "fha", "fault_tree", "ssa"}):
            confidential(kind)
        Report.objects.create(release=release(released).release, pdf=SECRET.encode())
        submit(reviewed)
        baseline = create_baseline(project, SECRET, by=team.owner)
        Volume.objects.create(baseline=baseline, pdf=SECRET.encode())
        attachment = attachments.attach(fmea, "FM-001", f"{SECRET}.html", f"<p>{SECRET}".encode(), by=team.owner)
        accounts.create_token(team.administrator, SECRET)
        secret = accounts.invite(project, Role.READER, by=team.administrator)
        queue_draft(fmea)
        self.documents = [one for one in project.documents.all() if one != reviewed]
        # What can stand for each parameter of a path. A route with a new one needs a line here.
        self.values = {
            "slug": [project.slug],
            "action": [1],
            "attachment_id": [attachment.pk],
            "baseline_id": [baseline.pk],
            "change_id": [project.changes.filter(record_key="FM-001", verb="added").get().pk],
            "conflict": ["0" * 16],
            "diagram": ["a-diagram"],
            "finding_id": ["0" * 16],
            "hashed": [project.results.first().input_hash],
            "invitation_id": [project.invitations.get().pk],
            "job_id": [Job.objects.latest("id").pk],
            "kind": ["fmea", "fault_tree"],
            "name": ["conditions"],
            "number": [1, 2],
            "page": ["grid"],
            "proposal": [open_proposal(project, SECRET, by=team.owner).slug],
            "provider_id": ["sso"],
            "record": ["FM-001"],
            "role": ["approver"],
            "secret": [secret],
            "sha256": [attachment.file.sha256],
            "step": ["requirements"],
            "study": ["what-if"],
            "subject": ["AS-001"],
            "suffix": ["csv"],
            "thread_id": [comments.start_thread(fmea, "FM-001", SECRET, by=team.owner).pk],
            "token": ["a-token"],
            "token_id": [team.administrator.tokens.get().pk],
            "uidb64": ["MQ"],
            "user_id": [team.approver.pk],
            "username": [team.approver.username],
            "version": [1],
        }

    def supply(self, supplier, team, new_document):
        """Gives the supplier a document of each kind that they can have, and rests confidential ones on them."""
        given = {kind: new_document(kind, "Supplied") for kind in SELF_CONTAINED_KINDS}
        mode = add(given["fmea"], "failure_mode", item="Pump", failure_mode="Seized", end_effect="Stops", rate=1e-5)
        for kind in ("fault_tree", "dependence_diagram"):
            change(given[kind], given[kind].key, top=grow(given[kind], ("or", evident(None, rate_from=mode))))
        own = {kind: self.project.documents.filter(kind_name=kind).first() for kind in ("fault_tree", "ssa")}
        tree = given["fault_tree"]
        add(own["fault_tree"], "gate", description=SECRET, type="or", inputs=row(tree, tree.key)["top"])
        add(own["fault_tree"], "event", description=SECRET, **evident(None, rate_from=mode))
        change(own["ssa"], "AS-001", evidence=tree.key)
        add(self.documents[1], "term", term_kind="effect", wording=SECRET)
        add(self.documents[1], "library_mode", part_type=SECRET, failure_mode=SECRET)
        set_role(self.project, supplier, Role.SUPPLIER, by=team.administrator)
        give_documents(self.project, supplier, [one.key for one in given.values()], by=team.administrator)
        calculate_now(self.project)
        return list(given.values()), mode

    def addresses(self, route, *, every_kind=False):
        """The values for each way to fill in the route."""
        # A mirror runs its page's view, which is walked for every kind already.
        every_kind = every_kind and not route.is_mirror
        documents = self.documents if every_kind and "key" in route.parameters else self.documents[1:2]
        of_a_record = re.search(r"/(r|records)/", route.pattern)
        for document in documents:
            keys = [*self.values["record"], document.key] if of_a_record else [document.key]
            values = self.values | {
                "key": ["ITM-001"] if "/items/" in route.pattern else keys,
                "tab": unlike_tabs(document),
                "type_name": [one.name for one in document.kind.record_types[:1]],
            }
            unknown = set(route.parameters) - values.keys()
            assert not unknown, f"{route.pattern} is not covered: give World.values a value for {unknown}"
            for chosen in product(*(values[name] for name in route.parameters)):
                yield dict(zip(route.parameters, chosen, strict=True))


# One body for all routes: each takes what it knows.
FIELDS = {
    **dict.fromkeys(("title", "name", "text", "reason", "rationale", "questions", "label", "organisation"), "Walked"),
    **{"kind": "fmea", "role": "analyst", "version": 1, "paper": "A4", "scope": "read", "type": "failure_mode"},
}
JSON_FIELDS = FIELDS | {
    "edits": [{"op": "add", "type": "failure_mode"}],
    "action": 1,
    "labels": ["Walked"],
    "questions": ["Walked"],
}


def ask(client, route, method, path, fields=None, *, as_json=False):
    """Returns the response and the tables that it wrote to. Whatever it changed is taken back."""
    written = set()

    def note(execute, sql, *more):
        written.update(WRITE.findall(sql[:100]))
        return execute(sql, *more)

    if as_json or (route.is_api and "MultiPart" not in str(route.view.cls.parser_classes)):
        body, content_type = json.dumps(JSON_FIELDS | (fields or {})), "application/json"
    else:
        sheet = b"Item,Failure mode,Failure rate (FIT)\nC1,Short,200\n"
        files = {name: SimpleUploadedFile("modes.csv", sheet) for name in ("file", "files")}
        body, content_type = encode_multipart(BOUNDARY, FIELDS | (fields or {}) | files), MULTIPART_CONTENT
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    with transaction.atomic(), connection.execute_wrapper(note):
        response = client.generic(method, path, "" if method == "GET" else body, content_type)
        transaction.set_rollback(True)
    # Signing out is a route too.
    client.cookies.load(cookies)
    if b"takes JSON" in response.getvalue():
        return ask(client, route, method, path, fields, as_json=True)
    return response, written
