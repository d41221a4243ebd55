from assessments.documents.database.record_tables import record_table
from faulttrees import columns

Tree = record_table("Tree", columns.TREE, module=__name__)
Gate = record_table("Gate", columns.GATE, module=__name__)
Event = record_table("Event", columns.EVENT, module=__name__)
CommonCauseGroup = record_table("CommonCauseGroup", columns.CCF_GROUP, module=__name__)
Study = record_table("Study", columns.STUDY, module=__name__)
