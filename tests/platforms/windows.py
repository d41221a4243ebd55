"""What .ci/wine asks of Wingspar on Windows' Python: python -m tests.platforms.windows FOLDER"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from tests.platforms.main_job import do_main_job, released_report, signed_in
from tests.server.processes import OF_THE_TEST_RUN, until

TREE = 'toplevel "T"; "T" and "A" "Überdruck"; "A" prob=0.5; "Überdruck" prob=0.25;'
ENV = {name: value for name, value in os.environ.items() if name not in OF_THE_TEST_RUN}


def check(folder):
    checkout, data, log = folder / "Wing spar", folder / "Daten für 100%20", folder / "log"
    restored = folder / "restored"
    for old in (data, restored):
        shutil.rmtree(old, ignore_errors=True)

    def wine(*words):
        command = ["wine", *(f"Z:{word}" if isinstance(word, Path) else word for word in words)]
        return {"args": command, "cwd": checkout, "env": ENV, "stdin": subprocess.DEVNULL}

    def wingspar(*words):
        done = subprocess.run(**wine(checkout / ".venv/Scripts/wingspar.exe", *words), capture_output=True, check=False)
        assert done.returncode == 0, (words, done.stdout, done.stderr)
        print(f"wingspar {words[0]} works.")
        return done.stdout.decode("cp1252")

    start = wine(folder / "python/python.exe", checkout / "start.py", "--data", data, "--port", "0")
    # Python under Wine cannot write to a file that Linux has opened, so its output goes through a pipe.
    with log.open("w") as output:
        copier = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=output)
    starter = subprocess.Popen(**start, stdout=copier.stdin, stderr=copier.stdin)
    while b"Ctrl-C" not in log.read_bytes():
        assert starter.poll() is None, "start.py has ended."
        time.sleep(1)
    visitor = signed_in(log)
    until(lambda: visitor.answers("/readyz"))
    print("start.py installs and serves, and the workers answer.")
    do_main_job(visitor, lambda *words: wingspar(*words, "--data", data), folder)
    print("A worksheet leads to a verdict and its PDF.")
    (folder / "report.pdf").write_bytes(released_report(visitor))
    wingspar("verify", "--data", data, folder / "report.pdf")
    (folder / "tree.dft").write_text(TREE, encoding="utf-8")
    assert "0.125" in wingspar("solve", folder / "tree.dft", "--hours", "1")
    (folder / "backup.zip").unlink(missing_ok=True)
    wingspar("backup", "--data", data, folder / "backup.zip")
    wingspar("restore", "--data", restored, folder / "backup.zip")
    wingspar("report", "--data", restored, "pumps", "SSA-1", folder / "draft.docx")
    assert "Traceback" not in log.read_text(errors="replace")


if __name__ == "__main__":
    try:
        check(Path(sys.argv[1]))
    except BaseException:
        print((Path(sys.argv[1]) / "log").read_text(errors="replace"))
        raise
