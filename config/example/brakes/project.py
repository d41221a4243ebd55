"""The wheel brakes' flight, and the order in which their documents are written."""

from assessments.projects.profile import Phase, Profile
from config.example.author import Author, Example
from config.example.brakes import (
    chain,
    common_modes,
    control_unit,
    dispatch,
    equipment,
    hazards,
    items,
    narrative,
    pssa,
    reviews,
    ssa,
    system_model,
    trees,
    zones,
)

PHASES = {"Taxi": 0.25, "Take-off": 0.02, "Climb": 0.4, "Cruise": 3.8, "Descent": 0.5, "Landing": 0.03}
PROFILE = Profile(5.0, 100_000.0, tuple(Phase(*phase) for phase in PHASES.items()), hours_per_day=10.0)
STEPS = (
    hazards.write_aircraft_fha,
    hazards.write_system_fha,
    control_unit.write_monitor_fmea,
    control_unit.write_channel_fmea,
    control_unit.write_fmes,
    equipment.write_equipment_fmea,
    zones.write_zsa,
    zones.write_pra,
    trees.write_loss_of_braking,
    trees.write_inadvertent_braking,
    trees.write_dragging_brake,
    trees.write_loss_of_deceleration,
    trees.write_dependence_diagram,
    chain.write_markov_model,
    pssa.write_pssa,
    narrative.write_assumptions,
    ssa.write_system_ssa,
    ssa.write_aircraft_ssa,
    items.relate_instances,
    zones.conclude_zsa_and_pra,
    common_modes.write_cma,
    ssa.cite_common_cause_analyses,
    narrative.write_chapters,
    dispatch.write_dispatch_table,
    system_model.write_system_model,
    Author.calculate,
    reviews.release_system,
    reviews.open_aircraft_review,
)
EXAMPLE = Example(
    "Wheel brakes (example)",
    "A worked example after ARP4761 Appendix L. It describes no real aircraft.",
    PROFILE,
    STEPS,
)
