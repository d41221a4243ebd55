from assessments.systems.filling import take_in
from tests.steps import change
from tests.systems.building import condition, evident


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
