from assessments.systems.filling import add_proposed, take_in
from tests.steps import add, change
from tests.systems.building import condition, error, evident, latent


def test_the_aircraft_ssa_gathers_the_systems_and_cross_checks_them(build, new_document, client):
    system = build(("and", evident(1e-5), evident(1e-5)))
    fha, ssa = new_document("fha"), new_document("ssa")
    above = condition(fha, failure_condition="Loss of deceleration")
    for source in (fha, system.ssa):
        take_in(ssa, source.key, by=system.owner)
    assert (system.found("system_only", ssa), system.found("aircraft_only", ssa)) == (["FC-001"], [above])
    change(system.fha, "FC-001", aircraft_conditions=above)
    assert [system.found(code, ssa) for code in ("system_only", "aircraft_only", "system_result")] == [[], [], []]
    system.edit(system.tree, "E-001", rate=1e-3)
    assert system.found("system_result", ssa) == ["FC-001"]
    client.force_login(system.owner)
    assert "Not met" in client.get(f"/p/brakes/d/{ssa.key}/analysis/").text


def test_a_condition_that_a_gathered_ssa_leaves_out_is_not_shown_at_aircraft_level(build, new_document):
    system, aircraft = build(("and", evident(1e-5), evident(1e-5))), new_document("ssa")
    take_in(aircraft, system.ssa.key, by=system.owner)
    later = condition(system.fha, failure_condition="Inadvertent braking")
    assert system.found("system_result", aircraft) == [later]


def test_a_gathered_ssa_provides_its_assurance_levels_and_maintenance_tasks(build, new_document):
    system = build(("or", error(), ("and", latent(1e-7, 100), evident(1e-7))))
    pssa, aircraft = system.add_pssa(), new_document("ssa")
    add(pssa, "assignment", error="E-001", level="A")
    take_in(system.ssa, pssa.key, by=system.owner)
    add_proposed(system.ssa, "tasks", by=system.owner)
    add(aircraft, "assessment", failure_condition="FC-001", evidence=system.tree.key)
    codes = ("no_assurance_level", "no_maintenance_task")
    assert [system.found(code, aircraft) for code in codes] == [["E-001"], ["E-002"]]
    take_in(aircraft, system.ssa.key, by=system.owner)
    assert [system.found(code, aircraft) for code in codes] == [[], []]
