"""What .ci/wheel asks of the Wingspar in FOLDER/venv: python -m tests.platforms.installed FOLDER"""

import re
import sys
from pathlib import Path

from tests.platforms.main_job import do_main_job, released_report, signed_in
from tests.server.processes import environment, started, wingspar


def check(folder):
    env = environment(folder / "data", PYTHONPATH="")
    env["PATH"] = f"{folder / 'venv/bin'}:{env['PATH']}"
    log = folder / "log"

    def command(*words):
        done = wingspar(env, *words)
        assert done.returncode == 0, done.stdout + done.stderr

    with started(["wingspar", "serve", "--example", "--port", "0"], env, log):
        visitor = signed_in(log)
        for path in ("/p/example/", "/p/lift/", "/p/example/manual/fmea/", "/api/docs/"):
            page = visitor.get(path)
            assert page.status_code == 200, path
            assert all(visitor.answers(file) for file in re.findall(r'"(/static/[^"]+)"', page.text)), path
        (folder / "report.pdf").write_bytes(released_report(visitor))
        do_main_job(visitor, command, folder)
    command("verify", folder / "report.pdf")
    where = wingspar(env, "manage", "shell", "--no-imports", "-c", "import config; print(config.__file__)")
    assert Path(where.stdout.strip()).is_relative_to(folder), where.stdout
    print("The installed Wingspar goes from a worksheet to a verdict and its PDF, and the example's release verifies.")


if __name__ == "__main__":
    try:
        check(Path(sys.argv[1]))
    except BaseException:
        print((Path(sys.argv[1]) / "log").read_text())
        raise
