"""A mode of an item answers for that item's rate, and for the modes of its parts. Flights are 5 h."""

from tests.lineage.building import rate_from
from tests.lineage.test_times_and_doubts import LANDING, assert_not_shown
from tests.steps import delete
from tests.systems.building import evident


def assembly_over(routes, **cells):
    """The assembly's only mode, and that of its only part."""
    assembly = routes.item()
    part = routes.mode_of(routes.item(parent=assembly, rate=1e-6), **cells)
    return routes.mode_of(assembly), part


def test_a_typed_mode_is_held_against_its_item(routes):
    item = routes.item(rate=1e-9)
    assert routes.assess(("or", rate_from(routes.mode(1e-9, part=item))), "hazardous").verdict == "met"
    routes.change(item, rate=1e-4)
    assert_not_shown(routes.judgement(), item)


def test_two_assemblies_hold_what_their_parts_modes_share(routes):
    supply = routes.mode(1e-6)
    modes = [assembly_over(routes, rate_from=supply)[0] for _ in range(2)]
    assert_not_shown(routes.assess(("and", *map(rate_from, modes))), supply)


def test_an_assembly_takes_the_basis_the_latency_and_the_doubts_of_its_parts_modes(routes):
    cyclic, hidden, contradicted = (
        assembly_over(routes, **cells)
        for cells in (
            {"rate_per_cycle": 5e-6},
            {"rate": 1e-6, "check_interval": 5000, "end_effect": "Other words"},
            {"rate": 1e-6, "test_result": "contradicted"},
        )
    )
    events = rate_from(cyclic[0], **LANDING), rate_from(hidden[0]), rate_from(contradicted[0])
    judged = routes.assess(("and", ("or", *events), evident(1e-5)), "major")
    assert_not_shown(judged, cyclic[1], hidden[1], contradicted[1])


def test_an_assembly_is_not_met_once_its_parts_mode_is_unknown(routes):
    source = routes.mode(1e-6, routes.new_document("fmea"))
    whole, part = assembly_over(routes, rate_from=source)
    assert routes.assess(("or", rate_from(whole)), "major").verdict == "met"
    delete(routes.document_of(source), source)
    assert_not_shown(routes.judgement(), part)
