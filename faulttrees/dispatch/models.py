from assessments.documents.database.record_tables import record_table
from faulttrees.dispatch import columns

DispatchDetails = record_table("DispatchDetails", columns.DETAILS, module=__name__)
Candidate = record_table("Candidate", columns.CANDIDATE, module=__name__)
