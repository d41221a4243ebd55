"""The main job over HTTP: a worksheet is imported, a tree takes its rates, and an SSA gives a verdict and a PDF."""

import math

from pypdf import PdfReader

from tests.server.processes import Visitor, printed, until
from tests.tolerance import approx

API = "/api/v1/projects/pumps/"
FLIGHT_HOURS = 5
WORKSHEET = "Item,Failure mode,Failure rate (FIT)\nLeft pump,Überdruck,10000\nRight pump,Seizes,2000\n"


def signed_in(log):
    visitor = Visitor(printed(log, r"Wingspar is at (http://[\d.:]+)/"))
    assert visitor.sign_in("admin", printed(log, r"with the password (\w+)")).status_code == 302
    return visitor


def do_main_job(visitor, wingspar, folder):
    """`wingspar` runs a command on the visitor's installation."""

    def post(path, **more):
        answer = visitor.post(path, **more)
        assert answer.ok, (path, answer.text)
        return answer.json()

    def edit(document, *edits):
        post(f"{API}documents/{document}/edits/", json={"edits": edits})

    def add(record_type, **values):
        return {"op": "add", "type": record_type, "values": values}

    def change(key, **values):
        version = visitor.get(f"{API}records/{key}/").json()["version"]
        return {"op": "set", "key": key, "version": version, "values": values}

    def judged(*rates):
        until(lambda: not visitor.get(API + "calculations/").json()["pending"])
        (objective,) = visitor.get(API + "objectives/").json()
        both = math.prod(-math.expm1(-rate * FLIGHT_HOURS) for rate in rates)
        assert objective["result"] == approx(both / FLIGHT_HOURS, rel=1e-9), objective
        return objective["verdict"]

    profile = {"flight_hours": FLIGHT_HOURS, "life_hours": 1000}
    post("/api/v1/projects/", json={"slug": "pumps", "name": "Pumps", "profile": profile})
    post(API + "imports/", data={"kind": "fmea"}, files={"files": ("modes.csv", WORKSHEET.encode())})
    for kind in ("fha", "fault_tree", "ssa"):
        post(API + "documents/", json={"kind": kind, "title": "Hydraulic power"})
    words = {"function": "Give pressure", "failure_condition": "Loss of pressure", "phase": "All", "effect": "Overrun"}
    edit("FHA-1", add("failure_condition", classification="catastrophic", **words))
    edit("FT-1", *(add("event", description="A pump fails", model="evident", rate_from=f"FM-00{n}") for n in (1, 2)))
    edit("FT-1", add("gate", description="Both pumps fail", type="and", inputs=["E-001", "E-002"]))
    edit("FT-1", change("FT-1", top="G-001"))
    post(API + "documents/SSA-1/verdicts/take-in/", json={"source": "FHA-1"})
    edit("SSA-1", change("AS-001", evidence="FT-1"))
    assert judged(1e-5, 2e-6) == "met"
    edit("FMEA-1", change("FM-002", rate=2e-4))
    assert judged(1e-5, 2e-4) == "not met"

    # In the worker, it would wait behind all the example's releases. `released_report` shows that the worker prints.
    wingspar("report", "pumps", "SSA-1", folder / "draft.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(folder / "draft.pdf").pages)
    assert "Loss of pressure" in text and "Not met" in text, text


def released_report(visitor):
    """The sealed PDF of one of the example's releases, once the example is calculated."""
    slug = next(one["slug"] for one in visitor.get("/api/v1/projects/").json()["results"] if one["slug"] != "pumps")
    api = f"/api/v1/projects/{slug}/"
    until(lambda: not visitor.get(api + "calculations/").json()["pending"])
    assert any(one["result"] for one in visitor.get(api + "objectives/").json())
    release = visitor.get(api + "releases/").json()["results"][0]
    report = f"{api}documents/{release['document']}/reports/{release['number']}/"
    until(lambda: visitor.answers(report))
    return visitor.get(report).content
