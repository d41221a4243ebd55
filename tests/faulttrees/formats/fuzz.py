"""Fuzzes a reader of fault trees. A file must be refused cleanly, or be solved and survive its export.

pip install atheris
python -m tests.faulttrees.formats.fuzz xml|dft|csv FOLDER_OF_SAMPLES -max_total_time=300
"""

import copy
import json
import random
import re
import sys
from contextlib import suppress

import atheris
from lxml import etree

with atheris.instrument_imports(include=["faulttrees", "assessments"]):
    from assessments.projects.errors import Refused
    from faulttrees.engine.expressions import OPERATORS
    from faulttrees.engine.model import Mission
    from faulttrees.engine.results import Budget, Options
    from faulttrees.formats import openpsa
    from faulttrees.formats.files import read_files
    from faulttrees.formats.openpsa_export import write

# Apart, because numba cannot compile a kernel that is instrumented.
from faulttrees.engine.solving import solve

TAGS = [*OPERATORS, *openpsa.CONNECTIVES, *openpsa.REFERENCES, *openpsa.DEFINES, *openpsa.CONTAINERS]
TAGS += ["float", "bool", "constant", "parameter", "define-parameter", "system-mission-time", "label", "factor"]
NUMBERS = ["0", "1", "2", "3", "-1", "0.5", "1e-320", "1e-30", "1e30", "1.7e308", "NaN", "true", "null", '"a"', "[]"]
NUMBER = re.compile(rb"\d[\d.e-]*")
MISSIONS = (Mission(hours=100), Mission(5, 60, evident_top=True))


def mutated(content, most_bytes, seed):
    """Changed bytes alone seldom leave XML well formed, or make an extreme number."""
    draw = random.Random(seed)
    if draw.random() < 0.3 and (numbers := list(NUMBER.finditer(content))):
        start, end = draw.choice(numbers).span()
        return (content[:start] + draw.choice(NUMBERS).encode() + content[end:])[:most_bytes]
    with suppress(etree.LxmlError, ValueError, IndexError):
        root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
        one, other = draw.choices(list(root.iterdescendants("*")), k=2)
        match draw.randrange(6):
            case 0:
                one.tag = draw.choice(TAGS)
            case 1:
                one.getparent().remove(one)
            case 2:
                one.getparent().replace(one, copy.deepcopy(other))
            case 3:
                one.addnext(copy.deepcopy(draw.choice([one, other])))
            case 4:
                one.set(draw.choice(one.keys()), draw.choice([*other.values(), "private", "", "a.b"]))
            case _:
                raise ValueError
        return etree.tostring(root)[:most_bytes]
    return atheris.Mutate(content, most_bytes)


def check(name, content):
    try:
        model = read_files([(name, content)]).model
    except Refused:
        return
    for mission in MISSIONS:
        with suppress(Refused):
            result = solve(model.under(model.top or model.tops[0]), mission, Options(listed=3, budget=Budget(10**5, 2)))
            json.dumps(result, allow_nan=False)
            assert result["second_method"]["outcome"] != "disagrees", result["second_method"]
    try:
        exported = write(model)
    except Refused:
        return
    again = openpsa.read([("export.xml", exported)]).model
    assert {name: event.law for name, event in again.event.items()} == {one.name: one.law for one in model.events}
    assert openpsa.read([("export.xml", write(again))]).model == again


if __name__ == "__main__":
    suffix = sys.argv.pop(1)
    atheris.Setup(sys.argv, lambda content: check(f"tree.{suffix}", content), custom_mutator=mutated)
    atheris.Fuzz()
