from assessments.sheets.columns import Rate, Text, Whole

FAILURE_MODE = (
    Text("item", "Item", meaning=True, suggest=True, spellings=("part", "component")),
    Text("function", "Function", meaning=True, suggest=True, spellings=("function name",)),
    Text("failure_mode", "Failure mode", required=True, meaning=True, suggest=True, width=200),
    Text("cause", "Cause", suggest=True, width=200),
    Rate("rate", "Failure rate"),
    Text("local_effect", "Local effect", meaning=True, suggest=True, width=200),
    Text("next_effect", "Next effect", meaning=True, suggest=True, width=200),
    Text("end_effect", "End effect", meaning=True, suggest=True, width=200, spellings=("effect", "failure effect")),
    Text("effect_code", "Effect code", meaning=True, suggest=True, width=100),
    Text("severity", "Severity", suggest=True, width=110),
    Whole("occurrence", "Occurrence", minimum=1, maximum=10),
    Whole("detection", "Detection", minimum=1, maximum=10),
)
