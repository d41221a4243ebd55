"""What .ci/wheel asks of the Wingspar that it has installed in FOLDER/venv: python -m tests.server.installed FOLDER"""

import re
import sys
from pathlib import Path

from tests.server.processes import Visitor, environment, printed, started, until, wingspar


def check(folder):
    env = environment(folder / "data", PYTHONPATH="")
    env["PATH"] = f"{folder / 'venv/bin'}:{env['PATH']}"
    log = folder / "log"
    with started(["wingspar", "serve", "--example", "--port", "0"], env, log):
        visitor = Visitor(printed(log, r"(http://[\d.:]+)/"))
        assert visitor.sign_in("admin", printed(log, r"with the password (\w+)")).status_code == 302
        slug = visitor.get("/api/v1/projects/").json()["results"][0]["slug"]
        api = f"/api/v1/projects/{slug}/"
        for path in (f"/p/{slug}/", f"/p/{slug}/manual/server/", "/api/docs/"):
            page = visitor.get(path)
            assert page.status_code == 200, path
            assert all(visitor.answers(file) for file in re.findall(r'"(/static/[^"]+)"', page.text)), path
        until(lambda: not visitor.get(api + "calculations/").json()["pending"])
        assert any(one["result"] for one in visitor.get(api + "objectives/").json())
        release = visitor.get(api + "releases/").json()["results"][0]
        report = f"{api}documents/{release['document']}/reports/{release['number']}/"
        until(lambda: visitor.answers(report))
        (folder / "report.pdf").write_bytes(visitor.get(report).content)
    verified = wingspar(env, "verify", folder / "report.pdf")
    assert verified.returncode == 0, verified.stdout + verified.stderr
    where = wingspar(env, "manage", "shell", "--no-imports", "-c", "import config; print(config.__file__)")
    assert Path(where.stdout.strip()).is_relative_to(folder), where.stdout
    print("The installed Wingspar serves the example, calculates it, and prints a PDF that verifies.")


if __name__ == "__main__":
    try:
        check(Path(sys.argv[1]))
    except BaseException:
        print((Path(sys.argv[1]) / "log").read_text())
        raise
