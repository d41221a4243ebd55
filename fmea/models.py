from assessments.documents.tables import record_table
from fmea import columns

FailureMode = record_table("FailureMode", columns.FAILURE_MODE, module=__name__)
