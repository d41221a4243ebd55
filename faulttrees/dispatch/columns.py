from assessments.documents.core.protocols import RateSource
from assessments.sheets.columns import Choice, Hours, Links, Number, Rate, Text

NO_DISPATCH = "none"
CATEGORIES = {"a": "A", "b": "B", "c": "C", "d": "D", NO_DISPATCH: "No dispatch"}

DETAILS = (
    Text("scope", "Scope", width=400),
    Links(
        "assessments",
        "Assessments covered",
        verb="covers",
        accepts=("ssa", "pssa"),
        tracked=False,
        help="Each item is judged against every failure condition of these SSAs and PSSAs.",
    ),
)

CANDIDATE = (
    Text(
        "item",
        "Item",
        suggest=True,
        meaning=True,
        names_item="item",
        spellings=("equipment", "unit", "mmel item"),
        help="A whole unit, or one instance such as Motor 5. Every event that holds one of its failures is failed.",
    ),
    Links(
        "failures",
        "Failures",
        verb="takes as failed",
        accepts=(RateSource, "gate", "markov_component", "markov_transition"),
        meaning=True,
        width=120,
        help="Only these modes, events or gates. Beside an item, they are those of that one instance.",
    ),
    Choice(
        "category",
        "Category",
        choices=CATEGORIES,
        meaning=True,
        spellings=("repair category", "rectification interval"),
        width=110,
        help="The repair interval that you choose: B is 3 days, C 10 and D 120. A states its own.",
    ),
    Hours("interval", "Interval for A", unit="flight hours", width=130, help="Only for category A."),
    Text("verdict", "Verdict", derived=True, width=150),
    Number("longest", "Longest interval", unit="flight hours", derived=True, width=140),
    Text("allows", "Longest category", derived=True, width=130),
    Text("reasons", "Reasons", derived=True, width=340),
    Text("provisos", "Provisos", width=260, spellings=("remarks or exceptions", "remarks", "procedures")),
    Rate(
        "rate",
        "Rate",
        help="How often it becomes inoperative, if that is more than its failures in the models add up to.",
    ),
    Links(
        "not_failed",
        "Not failed",
        verb="does not take as failed",
        accepts=("event", "markov_component", "markov_transition"),
        width=120,
        help="Events that keep their usual probability, such as a malfunction of a unit that is switched off.",
    ),
    Links(
        "argued",
        "Argued conditions",
        verb="is argued for",
        accepts=("failure_condition",),
        width=140,
        help="Conditions that still hold with this inoperative: without a model, or despite a zone or a risk.",
    ),
    Text("argument", "Argument", width=260, help="Why. Without it, Not failed and Argued conditions do not count."),
    Text("identifier", "Identifier", identifies=True, width=110, help="Your own number for it, such as 32-41-01."),
)
