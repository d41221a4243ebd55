"""The list of claims, and the page on which one is resolved."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from urllib.parse import quote

from assessments.commoncause.cma.claims import STANDINGS, Claim, claims_of
from assessments.commoncause.cma.records import DETAILS
from assessments.commoncause.cma.resolving import NO_ANSWER, as_seen
from assessments.commoncause.cma.sharing import far_reaching_modes
from assessments.commoncause.concerns import uncovered_conditions
from assessments.commoncause.kind import LINES_ON_SCREEN, conclusion_blocks
from assessments.commoncause.matrix import WORDS
from assessments.documents.core.blocks import Bullets, Facts, Form, Group, Heading, Part, Text
from assessments.documents.core.case import Case
from assessments.documents.core.controls import BREAK, IN_PLACE, Button, Input, Select, TextArea, hidden, step_button
from assessments.documents.core.paging import page_links
from assessments.documents.core.protocols import Redundancy
from assessments.documents.core.table import Cell, Head, MarkedRow, Table, key_cell, shown_words
from assessments.documents.core.words import NOTE, Line, Reference, Sentence, Span, Words, labelled, spaced
from assessments.documents.views.pages import Visit
from assessments.systems.listings import title_of
from assessments.systems.verdicts import listed

MOST_CONDITIONS = 6


def conditions_of(claim: Claim) -> list[str]:
    return list(dict.fromkeys(one.key for one in claim.check.conditions if one.model in claim.models))


def claims_tab(visit: Visit) -> Iterator[Part]:
    claims = claims_of(visit.case, visit.document.key)
    if claim := claims.get(visit.request.GET.get("claim", "")):
        # The conclusion is not drawn again, so that it is always sent with what its writer first read.
        shown = visit.live("claim", _claim(visit, claim), query=True)
        yield Group([shown, Heading("Conclusion", style="spaced"), _conclusion(visit, claim)], "page")
    else:
        yield visit.live("claims", _all_claims(visit, claims.values()), "page findings-lists", query=True)


def _all_claims(visit: Visit, claims: Iterable[Claim]) -> Iterator[Part]:
    def line(claim: Claim) -> MarkedRow:
        conditions = conditions_of(claim)
        cells = (
            Cell(words=Reference(claim.subject)),
            Cell(words=Span(claim.title or claim.subject, address=f"?claim={claim.subject}")),
            Cell(
                words=spaced(*map(Reference, conditions[:MOST_CONDITIONS]), "…" * (len(conditions) > MOST_CONDITIONS))
            ),
            Cell(words=shown_words(claim.standing), style="unbroken"),
            Cell(claim.reasons, style="small"),
        )
        return MarkedRow(cells, {"data-claim": claim.subject})

    case, document = visit.case, visit.document.key
    uncovered = len(uncovered_conditions(case, document))
    yield from conclusion_blocks(visit, DETAILS.conclusion(case, document), uncovered)
    gravest_first = sorted(claims, key=lambda one: list(STANDINGS).index(str(one.standing.value)))
    if page := visit.page(gravest_first, LINES_ON_SCREEN):
        heads = [Head(one) for one in ("Made by", "Claim", "Conditions", "Standing", "Still to do")]
        yield from (Table("Claims", heads, [line(one) for one in page], style=""), page_links(page, visit.request))
    elif not uncovered:
        yield Text(
            "Each gate that needs several failures, in the model of a hazardous or catastrophic condition, is a "
            "claim here. Name the conditions and their models under Conditions.",
            "empty",
        )
    if (reach := reach_listing(case, document)).rows:
        yield from (Heading(reach.title, 2), reach)


def _claim(visit: Visit, claim: Claim) -> Iterator[Part]:
    yield Text(Span("← All claims", address=visit.request.path))
    yield Heading(claim.title or claim.subject, 2)
    about = spaced(
        [Reference(claim.row.key), " ·"] if claim.row else "",
        "" if claim.by_hand else ["made by ", Reference(claim.subject), " ·"],
        "for",
        *map(Reference, conditions_of(claim)),
    )
    yield Text(spaced(shown_words(claim.standing), Span(about, "muted")), "row")
    if claim.gaps:
        yield Bullets([sentence for _, sentence in claim.gaps])
    if claim.unasked_entries and visit.can_edit:
        apply = step_button("Apply the checklist", visit.address("common-cause-step", "questions"))
        yield Text(spaced(apply, Span("Its questions are then answered under Common modes.", "muted")))
    sides = min(claim.gates, key=str) if len(claim.gates) == 1 else (frozenset(claim.failures),)
    listed_sides = [
        Bullets([_event(visit.case, claim.check.events[name]) for name in sorted(side)], "plain") for side in sides
    ]
    yield Group([Group([one], "card side") for one in listed_sides], "columns")
    for name in claim.threats:
        yield Group(list(_threat(visit, claim, name)), "card spaced", {"data-threat": name}, "section")


def _event(case: Case, event: Mapping[str, Any]) -> Words:
    unchecked = event.get("unchecked") and [BREAK, Span(f"Unchecked. {event['unchecked']}", "toned doubt small")]
    return spaced(
        Reference(event["record"], title_of(case, event["record"])),
        Span("; ".join(event["items"]), NOTE),
        unchecked or "",
    )


def _threat(visit: Visit, claim: Claim, name: str) -> Iterator[Part]:
    check, answers = claim.check, claim.answers_to(name)
    facts: list[tuple[Words, Words]] = [
        ("Fails", "; ".join(check.words(one) for one in check.causes[name] if one in claim.failures))
    ]
    for condition in check.conditions:
        if (
            condition.model in claim.models
            and (effect := check.effect(name, condition.model).without_singles()).flagged
        ):
            facts.append(
                ([f"{WORDS[effect.outcome]}: ", Reference(condition.key)], Line(check.cut_set_text(effect), "prose"))
            )
    for row in answers:
        state: Words = (
            [Span("Open", tone="bad"), f" It {gap}."] if (gap := claim.gap_in(row)) else Span("Resolved", tone="good")
        )
        facts.append((Reference(row.key), Line(spaced(state, row["justification"]), "prose")))
    yield from (Heading(f"Shared: {name}"), Facts(facts))
    if visit.can_edit and not any(one["justification"] for one in answers):
        yield _answer_form(visit, claim, name)


def _answer_form(visit: Visit, claim: Claim, threat: str) -> Form:
    def marks(name: str) -> dict[str, str | bool]:
        return {"id": f"{name}-{quote(threat, safe='')}", "data-typed": name != "why"}

    maker = visit.case.row(claim.subject)
    pssas = [(one.key, f"{one.key} {one.title}") for one in visit.case.headings() if one.kind_name == "pssa"]
    resolutions = [("prevented", "Prevented"), ("not_applicable", "Does not apply")]
    if pssas:
        resolutions.append(("requirement", "Derive a requirement"))
    if maker and isinstance(maker.type, Redundancy):
        resolutions.append(("modelled", "Add a common-cause event to the tree"))
    resolutions.append(("unacceptable", "Not acceptable"))
    rate = Input("rate", marks=marks("rate") | {"placeholder": "Or give it in the tree"})
    choices = spaced(
        labelled("Resolution", Select("resolution", resolutions, marks=marks("resolution"))),
        labelled("In", Select("pssa", pssas, marks=marks("pssa")), style="for-requirement"),
        labelled("Rate (per hour)", rate, style="for-modelled"),
    )
    why = TextArea("justification", marks=marks("why") | {"rows": "2", "required": True})
    asked = labelled([Span("The requirement", "for-requirement"), Span("Why", "for-others")], why)
    parts: list[Part] = [hidden("threat", threat), Group([choices], "row"), asked, Button("Record the answer")]
    kept = IN_PLACE | {"data-holds-redraw": True}
    return Form(visit.address("claim-answer", claim.subject), [_seen(NO_ANSWER), *parts], "answer", kept)


def _seen(shown: str) -> Input:
    return Input("seen", shown, type="hidden", marks={"data-shown": True})


def _conclusion(visit: Visit, claim: Claim) -> Part:
    justification = claim.row["justification"] if claim.row else ""
    if not visit.can_edit:
        return Text(justification or "There is no justification yet.", "prose")
    holds = Button("They are independent", style="primary", name="conclusion", value="holds")
    parts: list[Part] = [
        _seen(as_seen(claim)),
        labelled("Justification", TextArea("justification", justification, {"rows": "4", "required": True})),
        Text([holds, Button("They are not", name="conclusion", value="fails")], "row"),
    ]
    return Form(visit.address("claim-decide", claim.subject), parts, marks=IN_PLACE)


def claim_listing(case: Case, document: str) -> Table:
    cells = [
        (
            one.row.key if one.row else "New",
            one.title,
            Sentence(listed(conditions_of(one))),
            "\n".join(one.threats),
            one.standing,
        )
        for one in claims_of(case, document).values()
    ]
    return Table.of("Independence claims", ("Record", "Claim", "Conditions", "Shared", "Standing"), cells)


def reach_listing(case: Case, document: str) -> Table:
    cells = [
        (
            key_cell(key),
            title_of(case, key),
            "; ".join(dict.fromkeys(one.function for one in conditions)),
            Sentence(", ".join(dict.fromkeys(one.key for one in conditions))),
        )
        for key, conditions in far_reaching_modes(case, document).items()
    ]
    return Table.of("Failures that reach several functions", ("Record", "Failure", "Functions", "Conditions"), cells)
