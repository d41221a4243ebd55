from assessments.documents.tables import record_table
from assessments.fha import columns

FailureCondition = record_table("FailureCondition", columns.FAILURE_CONDITION, module=__name__)
