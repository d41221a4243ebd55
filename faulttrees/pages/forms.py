"""The questions that can be put to a tree. They travel in the address, so an answer can be linked to."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django import forms

from assessments.documents.core.case import Case
from assessments.documents.core.phase_rates import scaled_by_phase
from assessments.documents.core.rows import Row
from assessments.sheets.columns import Column, Share, Whole
from assessments.sheets.figures import figure
from faulttrees import columns
from faulttrees.analysis.exposure import CELLS, exposure_text
from faulttrees.analysis.rates import by_phase_of, model_of, rate_of, typed_cells
from faulttrees.analysis.structure import tree_events
from faulttrees.columns import MOST_POINTS, MOST_SAMPLES, SWEPT

EVENT_COLUMNS = {column.name: column for column in columns.EVENT}
MOST_SEARCHED = 20_000
WHAT_IF_COLUMNS = ("rate", "check_interval", "probability", "exposure", "coverage", "model", "occurs")
WHAT_IF_LINES = 4


class ColumnField(forms.CharField):
    """Reads what a cell of the grid reads, such as 200 FIT or 15 s."""

    def __init__(self, column: Column, *, required: bool = True, initial: object = None) -> None:
        super().__init__(label=column.heading, help_text=column.help, required=required, initial=initial)
        self.column = column

    def clean(self, value: Any) -> Any:
        return _parsed(self.column, super().clean(value))


def _parsed(column: Column, text: str) -> Any:
    try:
        return column.parse(text)
    except ValueError as fault:
        raise forms.ValidationError(str(fault)) from None


class TreeForm(forms.Form):
    def __init__(self, case: Case, document: str, data: Mapping[str, Any] | None, **initial: object) -> None:
        super().__init__(data, initial=initial, label_suffix="")
        self.case = case
        self.rows = {event.key: event for event in tree_events(case, document)}
        if isinstance(field := self.fields.get("events"), forms.MultipleChoiceField):
            field.choices = self.choices(self.offers)

    def offers(self, event: Row) -> bool:
        return bool(model_of(event))

    def choices(self, wanted: Callable[[Row], bool]) -> list[tuple[str, str]]:
        events = sorted(filter(wanted, self.rows.values()), key=lambda event: (len(event.key), event.key))
        return [(event.key, self._label(event)) for event in events]

    def _label(self, event: Row) -> str:
        rate = rate_of(self.case, event)
        data = "" if rate is None else f"{figure(rate, 4)} per hour, "
        return f"{event.key} {event.title} · {data}{exposure_text(self.case, event)}"


def _events_field(label: str, help_text: str = "") -> forms.MultipleChoiceField:
    messages = {"required": "Tick at least one event.", "invalid_choice": "%(value)s is no such event of this tree."}
    return forms.MultipleChoiceField(
        label=label,
        help_text=help_text,
        widget=forms.CheckboxSelectMultiple(),
        error_messages=messages,
    )


def _reads(event: Row, cell: str) -> bool:
    # The engine's rate for such an event includes its hours on the ground, so it is not the one that the user means.
    if cell == "rate" and event["powered"] and event["coverage"] is not None and event["model"] == "latent":
        return False
    return cell in CELLS.get(model_of(event), ())


class CutSetSearch(TreeForm):
    holding = forms.CharField(label="With all of these events", required=False, help_text="Keys, such as E-001.")
    without = forms.CharField(label="With none of these", required=False)
    max_order = ColumnField(Whole("", "Highest order", minimum=1), required=False)
    min_probability = ColumnField(Share("", "Least probability", unit="per flight"), required=False)
    most = ColumnField(Whole("", "List at most", minimum=1, maximum=MOST_SEARCHED), required=False)

    def _keys(self, name: str) -> list[str]:
        keys = [word.upper() for word in re.split(r"[\s,;]+", self.cleaned_data[name]) if word]
        if strangers := [key for key in keys if key not in self.rows]:
            raise forms.ValidationError(f"{strangers[0]} is no event of this tree.")
        return keys

    def clean_holding(self) -> list[str]:
        return self._keys("holding")

    def clean_without(self) -> list[str]:
        return self._keys("without")


class Sweep(TreeForm):
    events = _events_field("Events", "All that are ticked take the same value.")
    varied = forms.ChoiceField(label="Vary", choices=SWEPT)
    lowest = forms.CharField(label="From", help_text="Per hour, in hours, or as a probability.")
    highest = forms.CharField(label="To")
    points = ColumnField(Whole("", "Points", minimum=2, maximum=MOST_POINTS), initial=13)

    def offers(self, event: Row) -> bool:
        return any(_reads(event, cell) for cell in SWEPT)

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        if unfit := [key for key in data["events"] if not _reads(self.rows[key], data["varied"])]:
            self.add_error("varied", f"{unfit[0]} has no {SWEPT[data['varied']].lower()} that can be swept.")
            return
        for name in ("lowest", "highest"):
            try:
                data[name] = _parsed(EVENT_COLUMNS[data["varied"]], data[name])
            except forms.ValidationError as fault:
                self.add_error(name, fault)
        if not self.errors and not 0 < data["lowest"] < data["highest"]:
            self.add_error("lowest", "This must be above 0 and below the other end.")


class Limit(TreeForm):
    objective = ColumnField(
        Share("", "Objective", unit="per flight", help="The result on the project's basis is held against it.")
    )


class LongestInterval(Limit):
    events = _events_field("Latent events", "All that are ticked share one check.")
    field_order = ["events"]

    def offers(self, event: Row) -> bool:
        return _reads(event, "check_interval")


class HighestRate(Limit):
    events = _events_field("Events", "All that are ticked take the same rate, as under Rate used.")
    field_order = ["events"]

    def offers(self, event: Row) -> bool:
        return _reads(event, "rate")


class Dispatch(TreeForm):
    events = _events_field("Failed at dispatch")


class Uncertainty(TreeForm):
    samples = ColumnField(Whole("", "Samples", minimum=100, maximum=MOST_SAMPLES), initial=1000)
    seed = ColumnField(Whole("", "Seed", help="The same seed gives the same samples."), initial=1)


class WhatIf(TreeForm):
    evident_top = forms.BooleanField(label="The top event is evident", required=False)

    def __init__(self, case: Case, document: str, data: Mapping[str, Any] | None, **initial: object) -> None:
        super().__init__(case, document, data, **initial)
        events = [("", "Choose an event"), *self.choices(lambda event: event["type"] != "development_error")]
        cells = [(name, EVENT_COLUMNS[name].heading.replace("Typed", "Failure")) for name in WHAT_IF_COLUMNS]
        for line in range(WHAT_IF_LINES):
            self.fields[f"event{line}"] = forms.ChoiceField(label="Event", choices=events, required=False)
            self.fields[f"cell{line}"] = forms.ChoiceField(label="What changes", choices=cells, required=False)
            self.fields[f"value{line}"] = forms.CharField(label="New value", required=False)
        self.changes: dict[str, dict[str, Any]] = {}

    def lines(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}{line}"] for name in ("event", "cell", "value")] for line in range(WHAT_IF_LINES)]

    def clean(self) -> None:
        if self.errors:
            return
        lines = [[self.cleaned_data[field.name] for field in line] for line in self.lines()]
        for line, (key, cell, text) in enumerate(lines):
            try:
                if key and cell:
                    self._change(self.rows[key], cell, text)
                elif text:
                    raise forms.ValidationError("Choose the event and what changes.")
            except forms.ValidationError as fault:
                self.add_error(f"value{line}", fault)
        for line, (key, cell, _) in enumerate(lines):
            if not self.errors and key and cell and not self._has_effect(self.rows[key], cell):
                self.add_error(f"value{line}", f"The model of {key} does not use this.")
        self._keep_the_rests()

    def _change(self, event: Row, cell: str, text: str) -> None:
        column = EVENT_COLUMNS[cell]
        if not text and cell != "check_interval":
            raise forms.ValidationError("Give the new value.")
        values = {cell: _parsed(column, text)}
        if cell == "rate":
            # As in a sweep, rates by phase keep their proportions.
            mean, by_phase = rate_of(self.case, event), by_phase_of(self.case, event)
            values = typed_cells(values[cell], scaled_by_phase(by_phase, values[cell] / mean if mean else None))
            values |= {"rate_from": (), "share": None, "rest_of": ()}
        if cell == "model":
            # What the new model does not read would contradict it.
            unread = set(CELLS.get(model_of(event), ())) - set(CELLS[values["model"]])
            values = {name: event.type.blanks[name] for name in unread} | values
        for one in _with_group(self.rows.values(), [event]):
            self.changes[one.key] = values | self.changes.get(one.key, {}) | {cell: values[cell]}

    def _keep_the_rests(self) -> None:
        """As in a sweep, only the events that are named take another rate."""
        for rest in self.rows.values():
            changed = self.changes.get(rest.key, {})
            if any("rate" in self.changes.get(key, ()) for key in changed.get("rest_of", rest["rest_of"])):
                self.changes[rest.key] = (
                    changed | typed_cells(rate_of(self.case, rest), by_phase_of(self.case, rest)) | {"rest_of": ()}
                )

    def _has_effect(self, event: Row, cell: str) -> bool:
        if event["type"] == "house" or cell == "occurs":
            return event["type"] == "house" and cell == "occurs"
        return cell == "model" or cell in CELLS.get(self.changes[event.key].get("model", event["model"]), ())


def _with_group(events: Iterable[Row], chosen: Iterable[Row]) -> list[Row]:
    """The members of a common-cause group have one law, so they change together."""
    keys = {key for event in chosen for key in (event.key, *event["group"])}
    return [event for event in events if not keys.isdisjoint((event.key, *event["group"]))]
