"""`wingspar worker`: a Celery worker for calculations and PDFs."""

import argparse
import os
import sys
import threading

from config.commands.database import add_data_argument, open_database
from config.memory import collect_seldom


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument("--jobs", type=int, default=3, help="how many jobs run at once (default: 3)")
    parser.add_argument("--until-input-ends", action="store_true", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> None:
    if arguments.until_input_ends:
        threading.Thread(target=_end_with_input, daemon=True).start()
    open_database(arguments)
    from config.celery import app

    collect_seldom()
    # Threads share the compiled kernels and the compiled diagrams, and the kernels release the interpreter.
    options = ["--pool=threads", f"--concurrency={arguments.jobs}", "--without-gossip", "--without-mingle"]
    app.worker_main(["--quiet", "worker", *options, "--without-heartbeat", "--loglevel=WARNING"])


def _end_with_input() -> None:
    """The pipe from `serve` closes however that ends, so no worker is left behind."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
