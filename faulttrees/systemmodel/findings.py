from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from faulttrees.system.checks import feedback_doubts, remarks
from faulttrees.systemmodel.translation import reading_of

_REMEDIES = {
    "cannot_occur": "Look for a missing mode, connection or rule.",
    "stopped_deviation": "A rule replaces all that the inputs pass on. Add this to it, unless the block stops it.",
    "loose_output": "Connect it, or name it in a condition.",
    "idle_mode": "Say what it causes, or add the condition that it leads to.",
}


def model_findings(case: Case, document: str) -> Iterator[Finding]:
    reading = reading_of(case, document)
    if reading.fault:
        remedy = "Nothing follows from the model until this is mended."
        yield Finding("model_refused", ERROR, reading.fault.record, reading.fault.message, remedy, waivable=False)
    if (network := reading.network) is None:
        return
    for one in remarks(network):
        yield Finding(one.code, WARNING, one.place, one.message, _REMEDIES[one.code])
    for doubt in dict.fromkeys(one for name in network.conditions for one in feedback_doubts(network, name)):
        yield Finding("feedback_source", ERROR, "", doubt, "The rationale goes under Details.", waivable=False)
