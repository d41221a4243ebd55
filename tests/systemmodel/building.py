from pathlib import Path

from assessments.documents.cases.live import LiveCase
from assessments.documents.exchange.importing import import_document, read_files
from assessments.documents.exchange.uploads import Upload

CASES = Path(__file__).parents[1] / "faulttrees" / "system" / "cases"


def imported(project, by, source):
    """From the name of a case, or from the text form itself."""
    content = source.encode() if "\n" in source else (CASES / f"{source}.toml").read_bytes()
    read = read_files(project, "system_model", [Upload("model.toml", content)], {})
    return import_document(project, "system_model", read, by=by)


def key_of(document, type_name, **cells):
    rows = LiveCase(document.project).all_rows(document.key)
    [key] = [row.key for row in rows if row.type_name == type_name and cells.items() <= row.values.items()]
    return key
