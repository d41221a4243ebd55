"""The studies: what each asks of the engine, and what its result says."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from decimal import ROUND_FLOOR, Context
from typing import Any

from assessments.documents.cases.altered import AlteredCase
from assessments.documents.core.blocks import Block, Figure, Group, Heading, Notice, Text
from assessments.documents.core.calculated import Awaited
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Calculation, Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.table import Cell, Head, Table, number_cell
from assessments.documents.core.variants import ARISING, PRESENT, Window
from assessments.projects.errors import Refused
from assessments.reports.plots import Mark, Series, histogram, line_plot
from assessments.sheets.figures import exact, figure
from faulttrees.analysis import names
from faulttrees.analysis.exposure import data_of
from faulttrees.analysis.results import Results, basis_of, results_of
from faulttrees.analysis.structure import tree_events
from faulttrees.analysis.translation import tree_input, tree_model, with_uncertainty
from faulttrees.columns import SWEPT
from faulttrees.engine import plausibility
from faulttrees.engine.plausibility import PRESENT_AT_DISPATCH
from faulttrees.findings.checks import cautions
from faulttrees.findings.saturation import subtracts_too_much
from faulttrees.findings.unknowns import result_doubts
from faulttrees.pages import forms
from faulttrees.pages.latent_rules import LatentRules
from faulttrees.pages.objective import observed_objective
from faulttrees.pages.tables import FIGURES, cut_set_listing

Answer = dict[str, Any]
MOST_CAUTIONS = 5
PEAKS = "Between these points the result peaks wherever two checks line up. Take a limit from Longest interval."


@dataclass(frozen=True)
class Asked:
    """A valid form, with the tree that it asks about."""

    case: Case
    key: str
    form: forms.TreeForm
    # The key of the record, if the study is kept.
    record: str = ""

    def __getitem__(self, name: str) -> Any:
        return self.form.cleaned_data[name]

    @property
    def basis(self) -> str:
        return basis_of(self.case.profile)

    def question(self, name: str, tree: JSON = None, **arguments: JSON) -> JSON:
        """The input of `QUESTION_METHOD`."""
        return {"question": name, "tree": tree or tree_input(self.case, self.key), "arguments": arguments}

    def wait_for(self, document: str, wanted: Calculation) -> None:
        method = self.case.method(document)
        assert method is not None
        raise Awaited(method, wanted.input)

    def varied(self) -> list[str]:
        """The engine's names for the ticked events and their copies."""
        model = tree_model(self.case, self.key)
        return sorted(name for name in model.event if names.original(name) in self["events"])

    def compared(self, label: str, figures: Mapping[str, Any]) -> Table:
        """The answer's figures beside the tree's own."""
        results = results_of(self.case, self.key)
        now: Mapping[str, Any] = results.output if results else {}
        rows = []
        for name, what, unit in FIGURES:
            before, after = now.get(name), figures[name]
            ratio = after / before if before and after is not None else None
            cells = [_bounded(now, name) if now else Cell("not calculated"), _bounded(figures, name)]
            rows.append([Cell(f"{what}, {unit}"), *cells, number_cell(ratio, "—")])
        headings = [Head("Figure"), *(Head(one, numeric=True) for one in ("Now", label, "Ratio"))]
        return Table("Result", headings, rows)


def _bounded(figures: Mapping[str, Any], name: str) -> Cell:
    cell = number_cell(figures[name])
    return replace(cell, text=f"≤ {cell.text}") if figures.get("lower") and cell.number is not None else cell


def _altered(asked: Asked) -> Case:
    assert isinstance(asked.form, forms.WhatIf)
    return AlteredCase(asked.case, asked.form.changes | {asked.key: {"evident_top": asked["evident_top"]}})


def _ask_what_if(asked: Asked) -> JSON:
    altered = _altered(asked)
    for event in tree_events(altered, asked.key):
        if gap := data_of(altered, event).gap:
            raise Refused(f"With these changes, {event.key} {gap}.")
    return asked.question("what_if", tree_input(altered, asked.key))


def _what_if(asked: Asked, output: JSON) -> Answer:
    altered, key = _altered(asked), asked.key
    listings = [asked.compared("What if", output)]
    if output["cut_sets"]:
        listings.append(cut_set_listing(altered, Results(output, asked.basis), output["cut_sets"]))
    doubts = [*output["doubts"], *plausibility.doubts(output, lambda: tree_model(altered, key), asked.basis)]
    return {"listings": listings, "doubts": doubts, "remarks": output["remarks"]}


def _ask_by_phase(asked: Asked) -> JSON:
    def within(window: Window) -> JSON:
        try:
            return tree_input(asked.case, asked.key, window)
        except Incomplete as gap:
            return str(gap)

    if not (phases := asked.case.profile.phases):
        raise Refused("The flight profile has no phases. Give it some in the project's settings.")
    windows = (Window(way, (phase.name,)) for phase in phases for way in (PRESENT, ARISING))
    return asked.question("by_phase", trees=[within(window) for window in windows])


def _by_phase(asked: Asked, output: JSON) -> Answer:
    results, profile = output["results"], asked.case.profile
    cells = [Cell("no figure") if isinstance(one, str) else _bounded(one, asked.basis) for one in results]
    rows = [
        [Cell(one.name), Cell(exact(one.hours), one.hours), *cells[2 * n : 2 * n + 2]]
        for n, one in enumerate(profile.phases)
    ]
    labels = ("Duration (h)", "Present at its end (per flight)", "Arising in it (per flight)")
    # That it cannot occur in some phase is an answer here, and no doubt.
    solved = [one for one in results if not isinstance(one, str) and one["probability"] != 0]
    reasons = {way: next((one for one in results[way::2] if isinstance(one, str)), "") for way in (0, 1)}
    return {
        "listings": [Table("By phase", [Head("Phase"), *(Head(label, numeric=True) for label in labels)], rows)],
        "doubts": list(dict.fromkeys(why for one in solved for why in one["doubts"])),
        "remarks": [f"The basis is the project's: {profile.basis_label.lower()}.", *filter(None, reasons.values())],
    }


def _ask_sweep(asked: Asked) -> JSON:
    lowest, highest, steps = asked["lowest"], asked["highest"], asked["points"] - 1
    values = list(dict.fromkeys(float(figure(lowest * (highest / lowest) ** (n / steps), 4)) for n in range(steps + 1)))
    field = {"rate": "rate_per_hour", "probability": "probability", "check_interval": "check_hours"}[asked["varied"]]
    return asked.question("sweep", events=asked.varied(), values=values, field=field)


def _span(probabilities: Sequence[float | None]) -> tuple[JSON, str]:
    known = [one for one in probabilities if one is not None]
    if len(known) < len(probabilities):
        return None, "unknown"
    return [min(known), max(known)], f"{figure(min(known))} to {figure(max(known))} per flight"


def _sweep(asked: Asked, points: JSON) -> Answer:
    label = forms.EVENT_COLUMNS[asked["varied"]].heading.replace("Typed", "Failure")
    per_flight = [(name, what) for name, what, unit in FIGURES if unit == "per flight"]
    title = f"The top event against the {SWEPT[asked['varied']].lower()} of {', '.join(asked['events'])}"
    plot = line_plot(
        [Series(what, [(p["value"], p[name]) for p in points if p[name]], dots=True) for name, what in per_flight],
        title=title,
        x_label=label,
        y_label="Probability per flight",
        log_x=True,
        log_y=True,
        limit=observed_objective(asked.case, asked.key),
    )
    headings = [Head(label, numeric=True), *(Head(f"{what} ({unit})", numeric=True) for _, what, unit in FIGURES)]
    rows = [[Cell(exact(p["value"]), p["value"]), *(number_cell(p[name]) for name, _, _ in FIGURES)] for p in points]
    too_low = [exact(p["value"]) for p in points if subtracts_too_much(asked.case, asked.key, p)]
    return {
        "in_short": _span([p[asked.basis] for p in points]),
        "plot": plot,
        "caption": f"{title}.",
        "listings": [Table("Sweep", headings, rows)],
        "cautions": [f"At {', '.join(too_low)}: {PRESENT_AT_DISPATCH}"] if too_low else [],
        "remarks": [PEAKS] if asked["varied"] == "check_interval" else [],
    }


def _rules(asked: Asked, question: str) -> JSON:
    """What the latent-failure rules allow. They are those of the assessments above, which are no input of the tree."""

    def apply(case: Case) -> JSON:
        rules, of_interval = LatentRules(case, asked.key, asked.varied()), question == "longest_check_interval"
        if of_interval:
            rules.take_as_latent()
        for document, wanted in rules.awaited():
            asked.wait_for(document, wanted)
        cap = rules.longest_interval() if of_interval else rules.highest_rate()
        return asdict(cap) | {"cautions": [*rules.doubts(), *cap.cautions], "remarks": rules.remarks()}

    name = asked.record or f"{question} of {', '.join(asked['events'])} in {asked.key}"
    return asked.case.observe(f"latent-failure rules for {name}", apply, outdates=True)


def _limit(
    question: str, what: str, unit: str, unbounded: str
) -> tuple[Callable[[Asked], JSON], Callable[[Asked, JSON], Answer]]:
    def ask(asked: Asked) -> JSON:
        most = _rules(asked, question)["most"]
        return asked.question(
            question, events=asked.varied(), objective=asked["objective"], basis=asked.basis, most=most
        )

    def answer(asked: Asked, limit: JSON) -> Answer:
        key, rules = asked.key, _rules(asked, question)
        goal = f"{exact(asked['objective'])} per flight ({asked.case.profile.basis_label.lower()})"
        more = {"cautions": rules["cautions"], "remarks": rules["remarks"]}
        if limit["outcome"] == "none":
            finding = f"Even the lowest value for these events does not bring the result within {goal}."
            return more | {"headline": "Never met", "finding": finding, "set_by": "objective"}
        if subtracts_too_much(asked.case, key, limit["figures"]):
            finding = f"The result stays within {goal} up to values at which it is too low to be relied on."
            return more | {"headline": "Not shown", "finding": finding, "cautions": [PRESENT_AT_DISPATCH]}
        if limit["outcome"] == "any":
            return more | {"headline": "No limit", "finding": f"The result stays within {goal} {unbounded}."}
        finding = f"The {what} of {', '.join(asked['events'])} up to which every value meets {goal}. "
        return more | {
            "headline": f"{rounded_down(limit['value'])} {unit}",
            "finding": finding
            + (f"It is set by {rules['reason']}" if limit["capped"] else "It is set by that objective."),
            "set_by": "latent_failure_rule" if limit["capped"] else "objective",
            "listings": [asked.compared("At the limit", limit["figures"])],
        }

    return ask, answer


def rounded_down(value: float, digits: int = 6) -> str:
    """A limit that was rounded up would not meet the objective."""
    return exact(float(Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(repr(value))))


def _ask_dispatch(asked: Asked) -> JSON:
    return asked.question("dispatched_with", failed=sorted(asked["events"]))


def _dispatch(asked: Asked, figures: JSON) -> Answer:
    finding = f"Every flight begins with {', '.join(asked['events'])} failed."
    result = _bounded(figures, asked.basis)
    in_short = result.number, result.text + " per flight" * (result.number is not None)
    return {"in_short": in_short, "finding": finding, "listings": [asked.compared("Dispatched so", figures)]}


def _ask_uncertainty(asked: Asked) -> JSON:
    model = with_uncertainty(asked.case, tree_model(asked.case, asked.key))
    if not any(event.uncertainty for event in model.events):
        raise Refused("No event has a distribution. Fill in the columns Uncertainty and Spread under Events.")
    tree = tree_input(asked.case, asked.key) | {"model": model.to_json()}
    return asked.question("uncertainty", tree, samples=asked["samples"], seed=asked["seed"], basis=asked.basis)


def _uncertainty(asked: Asked, spread: JSON) -> Answer:
    marks = [Mark(spread["percentiles"][share], f"{share} %", is_limit=False) for share in ("5", "50", "95")]
    objective = observed_objective(asked.case, asked.key)
    if objective and spread["edges"] and spread["edges"][0] <= objective.value <= spread["edges"][-1]:
        marks.append(objective)
    label = f"{asked.case.profile.basis_label} (per flight)"
    logarithmic = bool(spread["edges"]) and spread["edges"][0] > 0
    plot = histogram(
        spread["edges"], spread["counts"], title="Uncertainty", x_label=label, log_x=logarithmic, marks=marks
    )
    statistics = {
        "With every event at its mean": spread["point"],
        "Mean of the samples": spread["mean"],
        "Standard deviation": spread["standard_deviation"],
        **{f"Percentile {share}": spread["percentiles"][share] for share in sorted(spread["percentiles"], key=int)},
    }
    rows = [[Cell(name), number_cell(value)] for name, value in statistics.items()]
    uncertain = len(spread["uncertain_events"])
    extent = f"{spread['samples']:,} samples from the seed {spread['seed']}; events with a distribution: {uncertain}."
    listing = Table("Uncertainty", [Head("Statistic"), Head(label, numeric=True)], rows, extent, style="fit")
    ends, between = _span([spread["percentiles"][share] for share in ("5", "95")])
    said = f"a mean of {figure(spread['mean'])} per flight, with 90 % of the samples from {between}"
    shown = {"plot": plot, "caption": "How the samples spread.", "listings": [listing], "remarks": spread["remarks"]}
    return shown | {"in_short": ([spread["mean"], ends], said)}


@dataclass(frozen=True)
class Study:
    name: str
    label: str
    purpose: str
    form: type[forms.TreeForm]
    ask: Callable[[Asked], JSON]
    answer: Callable[[Asked, JSON], Answer]

    def answer_with_doubts(self, asked: Asked, output: JSON) -> Answer:
        """What speaks against the tree's own figures speaks against these too."""
        answer, case, key = self.answer(asked, output), asked.case, asked.key
        doubts, remarks = answer.get("doubts", []), answer.get("remarks", [])
        # Only a what-if is a whole result, with doubts and bounds of its own.
        if "doubts" not in answer and (results := results_of(case, key)):
            doubts = result_doubts(case, results.output)
            remarks = remarks + ["The tree's own result is an upper bound, and so may these be."] * results.bounded
        doubts = [*doubts, *answer.get("cautions", []), *cautions(case, key)[:MOST_CAUTIONS]]
        return answer | {"doubts": list(dict.fromkeys(doubts)), "remarks": remarks}


STUDIES: Sequence[Study] = (
    Study(
        "what-if",
        "What if",
        "Try other figures for some events. Nothing is saved.",
        forms.WhatIf,
        _ask_what_if,
        _what_if,
    ),
    Study(
        "sweep",
        "Sweep",
        "See how the result follows a rate, an interval or a probability.",
        forms.Sweep,
        _ask_sweep,
        _sweep,
    ),
    Study(
        "interval",
        "Longest interval",
        "Find the check interval up to which an objective and the latent-failure rules are always met.",
        forms.LongestInterval,
        *_limit("longest_check_interval", "longest check interval", "h", "even if they are never checked"),
    ),
    Study(
        "rate",
        "Highest rate",
        "Find the failure rate up to which an objective and the latent-failure rules are always met.",
        forms.HighestRate,
        *_limit("highest_rate", "highest failure rate", "per hour", "whatever their rate"),
    ),
    Study(
        "dispatch",
        "Dispatch",
        "The risk of a flight that begins with items failed.",
        forms.Dispatch,
        _ask_dispatch,
        _dispatch,
    ),
    Study(
        "phases",
        "By phase",
        "How probable the top event is to be present at the end of each phase, and to arise in it.",
        forms.TreeForm,
        _ask_by_phase,
        _by_phase,
    ),
    Study(
        "uncertainty",
        "Uncertainty",
        "Draw each event's figure from its distribution, and see how the result spreads.",
        forms.Uncertainty,
        _ask_uncertainty,
        _uncertainty,
    ),
)
BY_NAME = {study.name: study for study in STUDIES}


def answer_blocks(answer: Answer) -> Iterator[Block]:
    yield from (Notice(one, "bad") for one in answer.get("doubts", ()))
    if "headline" in answer:
        yield Group([answer["headline"]], "big-figure")
    if "finding" in answer:
        yield Text(answer["finding"])
    if answer.get("plot"):
        yield Figure(answer["plot"], answer["caption"])
    for later, listing in enumerate(answer.get("listings", ())):
        if later:
            yield Heading(listing.title, 2)
        yield listing.bare
        if listing.extent:
            yield Text(listing.extent, "muted")
    yield from (Text(one, "muted") for one in answer.get("remarks", ()))
