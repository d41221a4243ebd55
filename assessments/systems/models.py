from assessments.documents.caching.models import Recollection  # noqa: F401
from assessments.documents.database.record_tables import record_table
from assessments.systems import columns
from assessments.systems.pssa import columns as pssa
from assessments.systems.ssa import columns as ssa

PSSADetails = record_table("PSSADetails", pssa.DETAILS, module=__name__)
DesignObjective = record_table("DesignObjective", pssa.OBJECTIVE, module=__name__)
Requirement = record_table("Requirement", pssa.REQUIREMENT, module=__name__)
Assignment = record_table("Assignment", pssa.ASSIGNMENT, module=__name__)

SSADetails = record_table("SSADetails", ssa.DETAILS, module=__name__)
Assessment = record_table("Assessment", ssa.ASSESSMENT, module=__name__)
Verification = record_table("Verification", ssa.VERIFICATION, module=__name__)
MaintenanceTask = record_table("MaintenanceTask", ssa.MAINTENANCE_TASK, module=__name__)
Achievement = record_table("Achievement", ssa.ACHIEVEMENT, module=__name__)

ComplianceLine = record_table("ComplianceLine", columns.COMPLIANCE_LINE, module=__name__)
