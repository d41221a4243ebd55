"""Which of the worksheet's columns each kind of FMEA shows. All layouts edit the same rows."""

_EFFECTS = "phase local_effect next_effect end_effect severity"
_DETECTION = "detection_method coverage latent"
_RANKING = "cause prevention_controls occurrence detection_controls detection rpn"
_ACTION = (
    "action action_owner action_due action_state action_taken severity_after occurrence_after detection_after rpn_after"
)
_PART = "item part designator failure_mode part_rate mode_ratio ratio_source quantity rate mode_rate"

# Name to label and columns.
_LAYOUTS = {
    "functional": (
        "Functional",
        f"item function failure_mode cause rate mode_rate {_EFFECTS} {_DETECTION} compensating_provisions",
    ),
    "interface": (
        "Interface",
        f"item interface failure_mode cause rate mode_rate {_EFFECTS} {_DETECTION} compensating_provisions",
    ),
    "piece_part": ("Piece-part", f"{_PART} rate_source group inherited {_EFFECTS} effect_code {_DETECTION}"),
    "software": (
        "Software",
        f"item variable function failure_mode cause {_EFFECTS} detection_method compensating_provisions action",
    ),
    "process": ("Process", f"process_step function failure_mode end_effect severity {_RANKING} cpk defects {_ACTION}"),
    "design": ("Design with RPN", f"item function failure_mode continues end_effect severity {_RANKING} {_ACTION}"),
    "fmeca": (
        "FMECA",
        f"{_PART} continues {_EFFECTS} effect_probability operating_time criticality probability_level",
    ),
    "detection": (
        "Detection and crew",
        f"item failure_mode phase end_effect severity {_DETECTION} check_interval flight_crew_indication"
        " ground_crew_indication isolated_to redundancy_lost second_failure second_failure_severity"
        " crew_action time_available time_needed test test_result",
    ),
    "rates": (
        "Rates",
        f"{_PART} phase_rates rate_per_cycle cycles_per_flight rate_from weibull_shape weibull_scale replacement_age"
        " rate_source",
    ),
}
LABELS = {name: label for name, (label, _) in _LAYOUTS.items()}
COLUMNS = {name: [*names.split(), "remarks"] for name, (_, names) in _LAYOUTS.items()}

ITEM_LAYOUTS = {
    label: f"name parent path part_type quantity {names} remarks".split()
    for label, names in {
        "Parts list": "designators rate part_rate total_rate rate_source left_out deleted_parts",
        "Identity": "designators function part_number revision software_part_number software_revision drawing"
        " ata_chapter supplier",
        "Prediction": "environment temperature style quality value applied rated details temperature_used total_rate"
        " prediction_notes",
        "Part data and heat": "description part_number library_part method temperature rise power thermal_resistance"
        " temperature_used part_rate rate_basis",
        "Own factors": "base_rate factors part_rate total_rate rate_basis rate_source",
        "Service data and cycles": "service_failures service_hours confidence observed_rate prior_hours governs"
        " governs_because rate_per_cycle cycles_per_flight rate_from part_rate rate_basis rate_source",
    }.items()
}
# The rate is to be seen without scrolling, beside the cells that move it.
ITEM_LAYOUTS["Prediction"][:5] = ["name", "parent", "part_type", "quantity", "part_rate"]
GOVERNING = "What governs"
ITEM_LAYOUTS[GOVERNING] = [
    "name",
    "governs",
    "governs_because",
    "prior_hours",
    "confidence",
    "observed_rate",
    "part_rate",
]
