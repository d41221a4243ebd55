"""The `wingspar` command."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

from assessments.projects.errors import Refused

COMMANDS = {
    "serve": "start the application and its worker",
    "worker": "start workers alone, on a team's server",
    "prepare": "make or upgrade the database, and make the first administrator",
    "backup": "write the whole installation to one file",
    "restore": "fill an empty database from a backup",
    "solve": "solve a fault tree from a file",
    "markov": "solve a Markov model or a dynamic fault tree from a file",
    "model": "solve a condition of a system model from a file",
    "sheet": "read a worksheet and show what an import makes of it",
    "predict": "predict the failure rate of a bill of materials",
    "check": "print a project's verdicts and findings",
    "dispatch": "print a project's dispatch tables",
    "report": "write a document as a PDF or a Word file",
    "export": "write a whole project to a zip archive",
    "import": "make a project from an archive",
    "verify": "check a released PDF or an archive",
    "manage": "run a Django management command",
}
BAD_INPUT = 2
# What a shell reports for a program that SIGPIPE ended. A status of 0 would let a failed check pass.
READER_GONE = 141


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None and words[:1] in (["solve"], ["model"]):
        _start_quickly()
    parser = argparse.ArgumentParser(prog="wingspar", description="Safety assessment as one linked case.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so that none pays for another's Django or numba.
        if words[:1] == [name]:
            module = import_module(f"config.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, TextIOWrapper):
        # Redirected on Windows, it cannot hold every name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = arguments.run(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # As after `| head`. Python flushes again on its way out, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return READER_GONE
    except Refused as refusal:
        print(f"wingspar: {refusal}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130


def _start_quickly() -> None:
    """For a process that solves one tree. Loading numba is most of its time, and these save a third of that."""
    # No tree multiplies matrices, but numpy and scipy would each start threads that spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and little garbage, and the last collection would free what the system frees anyway.
    gc.set_threshold(100_000, 20, 20)
    atexit.register(gc.freeze)
