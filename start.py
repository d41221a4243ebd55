"""Installs Wingspar into .venv and serves it with its example, on any system. Arguments go to `wingspar serve`."""

import os
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The Makefile keeps the same file.
INSTALLED = ROOT / ".venv" / "runtime"


def install() -> None:
    sources = (ROOT / name for name in ("requirements.txt", "pyproject.toml"))
    if INSTALLED.exists() and all(one.stat().st_mtime <= INSTALLED.stat().st_mtime for one in sources):
        return
    print("Installing Wingspar's libraries into .venv. The first time, this takes a minute or two.", flush=True)
    if not INSTALLED.exists():
        venv.create(ROOT / ".venv", with_pip=True, symlinks=os.name != "nt")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", "requirements.txt", "-e", "."]
    if subprocess.run([PYTHON, *pip], cwd=ROOT, check=False).returncode:
        sys.exit("The libraries could not be installed. The lines above say why.")
    INSTALLED.touch()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Wingspar needs Python 3.11 or later.")
    install()
    server = subprocess.Popen([PYTHON, "-m", "config", "serve", "--example", *sys.argv[1:]], cwd=ROOT)
    # Ctrl-C reaches the server too, which then ends its workers.
    with suppress(KeyboardInterrupt):
        server.wait()
    return server.wait()


if __name__ == "__main__":
    sys.exit(main())
