from assessments.documents.database.record_tables import record_table
from fmea import columns, plan_columns
from fmea.fleet import columns as fleet_columns
from fmea.fmes import columns as fmes_columns
from fmea.parts import columns as part_columns

FailureMode = record_table("FailureMode", columns.FAILURE_MODE, module=__name__)
Plan = record_table("Plan", plan_columns.PLAN, module=__name__)
Item = record_table("Item", plan_columns.ITEM, module=__name__)
EquivalenceGroup = record_table("EquivalenceGroup", plan_columns.EQUIVALENCE_GROUP, module=__name__)
LibraryMode = record_table("LibraryMode", plan_columns.LIBRARY_MODE, module=__name__)
Term = record_table("Term", plan_columns.TERM, module=__name__)
ScaleLevel = record_table("ScaleLevel", plan_columns.SCALE_LEVEL, module=__name__)
Diagram = record_table("Diagram", plan_columns.DIAGRAM, module=__name__)
ServicePeriod = record_table("ServicePeriod", fleet_columns.SERVICE_PERIOD, module=__name__)
FmesDetails = record_table("FmesDetails", fmes_columns.FMES_DETAILS, module=__name__)
FmesRow = record_table("FmesRow", fmes_columns.FMES_ROW, module=__name__)
BudgetAnswer = record_table("BudgetAnswer", plan_columns.BUDGET_ANSWER, module=__name__)
LibraryPart = record_table("LibraryPart", part_columns.LIBRARY_PART, module=__name__)
TableFigure = record_table("TableFigure", part_columns.TABLE_FIGURE, module=__name__)
DeratingLimit = record_table("DeratingLimit", part_columns.DERATING_LIMIT, module=__name__)
