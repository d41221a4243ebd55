"""Times a proposal in the project of `benchmarks.programme`, which runs it, or in the example.

python -m benchmarks.proposals
"""

import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any
from urllib.request import Request, urlopen

from benchmarks.installation import served, temporary_installation, wait_for_jobs

if TYPE_CHECKING:
    from assessments.projects.models import Project, User

EDITS = 10


def measure_proposal(project: "Project", user: "User", server: str) -> None:
    from django.test import Client

    from assessments.documents.models import Job, Record
    from assessments.projects.accounts import create_token

    headers = {"Authorization": f"Bearer {create_token(user, 'Benchmark', 'edit')}", "Content-Type": "application/json"}

    (client := Client()).force_login(user)
    cookie = "; ".join(f"{name}={one.value}" for name, one in client.cookies.items())

    def ask(path: str, body: object = None) -> Any:
        sent = None if body is None else json.dumps(body).encode()
        with urlopen(Request(f"{server}/api/v1/projects/{path}", sent, headers)) as answer:
            return json.load(answer)

    def page(path: str) -> str:
        with urlopen(Request(f"{server}/p/{path}", headers={"Cookie": cookie})) as answer:
            return str(answer.read().decode())

    def whole(path: str) -> None:
        while "data-unfinished" in page(path):
            pass

    def timed(label: str, work: Callable[[], Any]) -> Any:
        start, result = time.perf_counter(), work()
        print(f"{label}: {time.perf_counter() - start:.2f} s")
        return result

    def save(slug: str, mode: Record, values: dict[str, object]) -> float:
        version = Record.objects.get(project__slug=slug, key=mode.key).version
        edits, start = [{"op": "set", "key": mode.key, "version": version, "values": values}], time.perf_counter()
        ask(f"{slug}/documents/{mode.document.key}/edits/", {"edits": edits})
        return time.perf_counter() - start

    modes = list(Record.objects.filter(project=project, type_name="failure_mode").select_related("document"))
    routes, waits = f"{project.slug}/proposals/", []
    slug = timed("opening a proposal", lambda: ask(routes, {"name": "Timed"}))["slug"]
    print(f"calculations that it queued: {Job.objects.filter(document__project__slug=slug).count()}")
    for mode in modes[:: len(modes) // EDITS][:EDITS]:
        save(slug, mode, {"rate": 2e-5})
    wait_for_jobs()
    compared = timed(f"a comparison after {EDITS} edits, spread over the worksheets", lambda: ask(f"{routes}{slug}/"))
    assert (len(compared["differences"]), compared["calculating"]) == (EDITS, False)
    timed("its page, with the verdicts", lambda: page(f"{routes}{slug}/"))
    timed("then its cells and drawings", lambda: whole(f"{routes}{slug}/?part=changes"))
    timed("then its other verdicts and cut sets", lambda: whole(f"{routes}{slug}/?part=consequences"))
    timed("then its findings and releases", lambda: whole(f"{routes}{slug}/?part=findings"))
    with ThreadPoolExecutor(1) as pool:
        opening = pool.submit(ask, routes, {"name": "Beside an editor"})
        while not (waits and opening.done()):
            waits.append(save(project.slug, modes[-1], {"remarks": f"Save {len(waits)}"}))
            time.sleep(0.1)
        opening.result()
    print(f"the longest of {len(waits)} saves while another proposal opens: {max(waits):.2f} s")
    wait_for_jobs()
    timed("the first comparison once the project has moved on", lambda: ask(f"{routes}{slug}/"))
    wait_for_jobs()
    timed("a later one", lambda: ask(f"{routes}{slug}/"))
    timed("the merge", lambda: ask(f"{routes}{slug}/merge/", {}))


def main() -> None:
    with temporary_installation():
        from assessments.projects.models import Project, User
        from config.server.first_start import add_examples

        User.objects.update(is_superuser=True)
        add_examples()
        user = User.objects.get(username="analyst")
        with served() as server:
            wait_for_jobs()
            measure_proposal(Project.objects.get(slug="example"), user, server)


if __name__ == "__main__":
    main()
