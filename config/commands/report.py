"""`wingspar report`: a document as a PDF or a Word file."""

import argparse
import sys
from pathlib import Path

from assessments.projects.errors import BadFile, Refused
from assessments.reports.word.meanings import MOST_BYTES
from config.commands.database import add_data_argument, open_project
from config.commands.files import read_bytes, write_whole

SUFFIXES = (".docx", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="the project's short name")
    parser.add_argument("document", metavar="DOCUMENT", help="its key, such as SSA-1")
    parser.add_argument("file", metavar="FILE.docx|FILE.pdf", type=Path)
    parser.add_argument("--template", metavar="T.docx", help="a Word template, in place of the project's")
    parser.add_argument("--revision", type=int, metavar="N", help="this release, in place of a draft")
    add_data_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    if (suffix := arguments.file.suffix.lower()) not in SUFFIXES:
        raise BadFile(str(arguments.file), None, "its name must end in .docx or .pdf.")
    if arguments.template and suffix != ".docx":
        raise Refused("A template serves only a Word file. End the file's name in .docx, or leave --template out.")
    project = open_project(arguments)
    # These need Django, which has only now been set up.
    from assessments.documents.calculation.calculations import calculate_now
    from assessments.reports.pdf import print_report
    from assessments.reports.word.report import write_report
    from assessments.reports.word.templates import open_template, remarks
    from assessments.reports.word_templates import template_of
    from assessments.signoff import printing

    template = template_of(project)
    if arguments.template:
        template = (arguments.template, read_bytes(Path(arguments.template), MOST_BYTES + 1))
    # Before any long calculation.
    if template and suffix == ".docx":
        for remark in remarks(open_template(*template)):
            print(f"Warning: {template[0]}: {remark}", file=sys.stderr)
    documents = {one.key: one for one in project.documents.present()}
    if (document := documents.get(arguments.document.upper())) is None:
        raise Refused(f"{project} has no document “{arguments.document}”. There are: {', '.join(documents) or 'none'}.")
    release = document.releases.filter(number=arguments.revision).first() if arguments.revision is not None else None
    if arguments.revision is None:
        calculate_now(project)
    elif release is None:
        raise Refused(f"{document.key} has no released revision {arguments.revision}.")
    if release and suffix == ".pdf":
        content = printing.store_report(release)
    else:
        case, standing = printing.copied(document, release.revision.pk if release else None, releases=True)
        content = (
            write_report(case, standing, template)
            if suffix == ".docx"
            else print_report(case, standing, lambda *_: None)
        )
    write_whole(arguments.file, content)
    print(f"Wrote {release or f'a draft of {document.key}'} to {arguments.file}")
