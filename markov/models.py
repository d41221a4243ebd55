from assessments.documents.database.record_tables import record_table
from markov import columns

MarkovModel = record_table("MarkovModel", columns.MODEL, module=__name__)
State = record_table("State", columns.STATE, module=__name__)
Transition = record_table("Transition", columns.TRANSITION, module=__name__)
Parameter = record_table("Parameter", columns.PARAMETER, module=__name__)
Check = record_table("Check", columns.CHECK, module=__name__)
Phase = record_table("Phase", columns.PHASE, module=__name__)
Handling = record_table("Handling", columns.HANDLING, module=__name__)
Component = record_table("Component", columns.COMPONENT, module=__name__)
DynamicGate = record_table("DynamicGate", columns.GATE, module=__name__)
MarkovStudy = record_table("MarkovStudy", columns.STUDY, module=__name__)
