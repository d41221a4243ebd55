"""The lift system's missions, and the order in which its documents are written."""

from assessments.projects.profile import Mission, Phase, Profile
from assessments.projects.rules import RULE_SETS
from config.example.author import Author, Example
from config.example.lift import assessments, common_modes, dispatch, hazards, inverter, proposal, system_model, zones


def _phases(cruise: float) -> tuple[Phase, ...]:
    return Phase("Take-off hover", 0.05), Phase("Cruise", cruise), Phase("Landing hover", 0.05)


PROFILE = Profile(
    0.4,
    20_000.0,
    _phases(0.3),
    rule_set="vtol-enhanced",
    rules=RULE_SETS["vtol-enhanced"].rules,
    mission_name="City hop",
    missions=(Mission("Regional flight", 0.2, 1.0, _phases(0.9)),),
    hours_per_day=6.0,
)
STEPS = (
    hazards.write_fha,
    inverter.write_fmea,
    inverter.write_fmes,
    system_model.write_system_model,
    assessments.write_pssa,
    assessments.write_ssa,
    zones.write_zsa,
    zones.write_pra,
    common_modes.write_cma,
    assessments.cite_common_cause_analyses,
    dispatch.write_dispatch_table,
    Author.calculate,
    assessments.release,
    proposal.propose_six_units,
)
EXAMPLE = Example(
    "eVTOL lift system (example)",
    "A worked example under SC-VTOL. It describes no real aircraft, and its figures are our own assumptions.",
    PROFILE,
    STEPS,
)
