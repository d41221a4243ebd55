"""What an import leaves besides its records: doubts to accept, and the corrections for the next file."""

from collections.abc import Iterable

from assessments.documents.database.actions import Action
from assessments.documents.exchange.uploads import Aftermath
from assessments.documents.models import Document, ImportDoubt, RememberedHeader
from assessments.projects.models import Project
from assessments.projects.supplier_scope import supplier_scope
from assessments.sheets.columns import UNSTORABLE
from assessments.sheets.import_notes import MAY_LOWER, LeftOut, Remembered, name_lines, shorten
from assessments.sheets.line_roles import Role
from assessments.sheets.worksheet import Worksheet

# Nothing of such a line is lost, or the user left it out.
NO_LOSS = {role.value for role in (Role.HEADER, Role.RULE, Role.PARENT, Role.UNITS, Role.TOLD)}
MOST_DOUBTS = 100
MOST_HEADERS = 200


def remembered_in(project: Project, type_name: str) -> dict[str, Remembered]:
    headers = project.original.remembered_headers.filter(type_name=type_name)
    return {one.digest: Remembered(one.height, one.targets, one.units) for one in headers}


def aftermath_of(type_name: str, worksheet: Worksheet) -> Aftermath:
    left_out: dict[str, list[LeftOut]] = {}
    for one in worksheet.left_out:
        if one.reason not in NO_LOSS and one.line not in worksheet.corrections.section_lines:
            left_out.setdefault(one.reason, []).append(one)
    doubts = [doubt.stored for doubt in worksheet.doubts if not doubt.is_remark]
    for reason, lines in left_out.items():
        which = "it" if len(lines) == 1 else "each"
        said = f"No row was made of {name_lines(one.line for one in lines)}: {which} {reason}"
        doubts.append(f"{said} (“{shorten(lines[0].text)}”).")
    place = worksheet.sheet.file + (f", {worksheet.sheet.name}" if len(worksheet.sheet_names) > 1 else "")
    return Aftermath([f"{place}: {doubt}" for doubt in doubts], type_name, worksheet.to_remember)


def keep(aftermath: Aftermath, document: Document, action: Action) -> None:
    messages = sorted(dict.fromkeys(aftermath.doubts), key=lambda one: not one.endswith(MAY_LOWER))
    if len(messages) > MOST_DOUBTS:
        messages[MOST_DOUBTS:] = [f"The import gave {len(messages) - MOST_DOUBTS:,} more warnings than are listed."]
    ImportDoubt.objects.bulk_create(_doubts(document, action.number, messages))
    # A supplier's corrections must not change how the team's own files are read, and nor must a proposal's.
    if supplier_scope() or action.project.copy_of_id:
        return
    for digest, one in aftermath.headers.items():
        values = {"height": one.height, "targets": dict(one.targets), "units": dict(one.units)}
        headers = RememberedHeader.objects.filter(project=action.project, type_name=aftermath.type_name)
        headers.filter(digest=digest).delete()
        headers.create(project=action.project, type_name=aftermath.type_name, digest=digest, **values)
        headers.filter(pk__in=list(headers.order_by("-id").values_list("pk", flat=True)[MOST_HEADERS:])).delete()


def _doubts(document: Document, action: int, messages: Iterable[str]) -> list[ImportDoubt]:
    return [ImportDoubt(document=document, action=action, message=UNSTORABLE.sub(" ", one)) for one in messages]
