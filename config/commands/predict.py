"""Predicts the failure rate of a bill of materials, with the reader and the models of the application."""

import argparse
import json
import math
from pathlib import Path
from typing import Any

from assessments.projects.errors import Refused
from assessments.sheets.cells import MOST_BYTES
from assessments.sheets.figures import figure
from config.commands.files import read_bytes
from config.commands.tables import aligned
from fmea.prediction.amounts import read_temperature
from fmea.prediction.bills import Bill, BillLine, read_bill
from fmea.prediction.handbook import ENVIRONMENTS, TRANSCRIBED, published
from fmea.prediction.predicting import predict
from fmea.prediction.working import Conditions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a bill of materials: CSV, TSV, xlsx, xls, ods or docx")
    parser.add_argument("--environment", required=True, metavar="E", help=", ".join(ENVIRONMENTS))
    parser.add_argument("--temperature", default="", metavar="°C", help="around the parts that state none of their own")
    parser.add_argument("--parts-count", action="store_true", help="by Appendix A, which needs no stresses")
    parser.add_argument("--sheet", default="", metavar="NAME", help="by default, the likeliest")
    parser.add_argument("--json", action="store_true")


def run(arguments: argparse.Namespace) -> None:
    if (environment := arguments.environment.upper()) not in ENVIRONMENTS:
        raise Refused(f"The environment “{arguments.environment}” is none of: {', '.join(ENVIRONMENTS)}.")
    try:
        ambient = read_temperature(arguments.temperature) if arguments.temperature else None
    except ValueError as fault:
        raise Refused(f"--temperature: {fault}") from None
    content = read_bytes(arguments.file, MOST_BYTES + 1)
    bill = read_bill(str(arguments.file), content, published(), sheet_name=arguments.sheet)
    rows = [_row(bill, line, Conditions(environment, ambient, by_count=arguments.parts_count)) for line in bill.lines]
    known = all(row["rate"] is not None for row in rows)
    answer = {
        "edition": published().edition,
        "environment": environment,
        "rows": rows,
        "total": math.fsum(row["rate"] * row["quantity"] for row in rows) if known else None,
        "warnings": [*bill.warnings, *(f"{row['part']}: {one}" for row in rows for one in row["warnings"])],
    }
    print(json.dumps(answer, indent=2) if arguments.json else "\n".join(_lines(answer)))


def _row(bill: Bill, line: BillLine, conditions: Conditions) -> dict[str, Any]:
    stated = float(line.stated["temperature"]) if "temperature" in line.stated else None
    found = predict(published(), line.part, conditions._replace(temperature=stated))
    if found.past_rating:
        raise bill.sheet.refusal(line.number, line.name + found.fault.removeprefix("It"))
    warnings = [f"The rate is unknown. {found.fault}"] if found.fault else list(found.doubts)
    if line.proposed:
        warnings.append(f"Read from its words: {'; '.join(line.proposed.values())}.")
    if found.defaults:
        warnings.append(f"By default: {'; '.join(found.defaults)}.")
    return {
        "line": line.number,
        "part": line.name,
        "designators": line.designators,
        "family": found.family,
        "style": found.style,
        "quantity": line.quantity,
        "rate": found.per_hour,
        "temperature": found.temperature,
        "formula": found.formula,
        "factors": [one._asdict() for one in found.factors],
        "marks": found.marks,
        "warnings": warnings,
    }


def _lines(answer: dict[str, Any]) -> list[str]:
    def rate(value: float | None) -> str:
        return "unknown" if value is None else figure(value)

    table = [("Part", "Type", "Quantity", "Rate of one (per hour)", "Factors (λ per million hours)", "Marks")]
    for row in answer["rows"]:
        factors = ", ".join(f"{one['symbol']} {figure(one['value'])}" for one in row["factors"])
        kind = f"{row['family']} {row['style']}".strip()
        table.append((row["part"], kind, str(row["quantity"]), rate(row["rate"]), factors, ", ".join(row["marks"])))
    total = f"Total in {answer['environment']}, per hour: {rate(answer['total'])}"
    warnings = (f"Warning: {one}" for one in answer["warnings"])
    return [*aligned(table), "", total, *warnings, f"{answer['edition']}. {TRANSCRIBED}"]
