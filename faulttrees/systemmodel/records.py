from assessments.documents.core.rows import RecordType, Row
from faulttrees.systemmodel import columns, models


class DetailsType(RecordType):
    name = "system_model"
    label = "System model"
    plural = "System models"
    table = models.SystemDetails
    columns = columns.DETAILS
    title_column = "scope"

    def title(self, row: Row) -> str:
        return ""


class BlockTypeType(RecordType):
    name = "block_type"
    label = "Block type"
    plural = "Block types"
    prefix = "BT"
    table = models.BlockType
    columns = columns.BLOCK_TYPE
    title_column = "name"
    empty_hint = "Take a type from the library, or add one with its inputs and outputs."


class ModeType(RecordType):
    name = "block_mode"
    label = "Mode"
    plural = "Modes"
    prefix = "BM"
    table = models.BlockMode
    columns = columns.MODE
    title_column = "name"
    empty_hint = "Say how each block type can fail, what that causes at its outputs, and how often."

    def wording(self, row: Row) -> str:
        return f"{row['block_type']}.{row['name']}"


class RuleType(RecordType):
    name = "block_rule"
    label = "Rule"
    plural = "Rules"
    prefix = "BR"
    table = models.BlockRule
    columns = columns.RULE
    title_column = "rule"
    empty_hint = "With no rule, an output is lost when any input is. State each redundancy here, as all(feed.lost)."


class BlockRecordType(RecordType):
    name = "block"
    label = "Block"
    plural = "Blocks"
    prefix = "BL"
    table = models.Block
    columns = columns.BLOCK
    title_column = "name"
    empty_hint = "Add each piece of equipment with its block type, or paste a list from Excel."


class ConnectionType(RecordType):
    name = "connection"
    label = "Connection"
    plural = "Connections"
    prefix = "CN"
    table = models.Connection
    columns = columns.CONNECTION
    title_column = "source"
    empty_hint = "Connect an output to an input, as battery.out to bus.feed, or paste an interface list."

    def title(self, row: Row) -> str:
        return f"{row['source']} → {row['target']}"


class ConditionType(RecordType):
    name = "system_condition"
    label = "Condition"
    plural = "Conditions"
    prefix = "CD"
    table = models.SystemCondition
    columns = columns.CONDITION
    title_column = "name"
    empty_hint = "Say when each failure condition holds, as in all(bus*.out.lost). Each then gets a fault tree."

    def title(self, row: Row) -> str:
        return row["description"] or row["name"]


class FailureCaseType(RecordType):
    name = "failure_case"
    label = "Failure case"
    plural = "Failure cases"
    prefix = "CAS"
    table = models.FailureCase
    columns = columns.FAILURE_CASE
    title_column = "title"
    empty_hint = "Name the modes, blocks or zone that fail together. The report follows each case step by step."


DETAILS, BLOCK_TYPE, MODE, RULE = DetailsType(), BlockTypeType(), ModeType(), RuleType()
BLOCK, CONNECTION, CONDITION, FAILURE_CASE = BlockRecordType(), ConnectionType(), ConditionType(), FailureCaseType()
