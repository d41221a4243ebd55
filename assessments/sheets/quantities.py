"""Reads numbers, rates and times as people type them."""

import math
import re
from decimal import Decimal

NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:\s*(?:e|[x×*·]\s*10\s*\^)\s*([+-]?\d{1,3}))?", re.I)
THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
PER_HOUR = {
    **dict.fromkeys(("", "/h", "/hr", "/hour", "/fh", "perhour", "perh", "perflighthour"), Decimal(1)),
    **dict.fromkeys(("fpmh", "/mh", "/1e6h", "/10^6h", "permillionhours", "permillionh"), Decimal("1e-6")),
    **dict.fromkeys(("fit", "fits"), Decimal("1e-9")),
}
SECONDS = {
    **dict.fromkeys(("", "h", "hr", "hrs", "hour", "hours", "fh"), 3600),
    **dict.fromkeys(("min", "minute", "minutes"), 60),
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1),
}

# Per hour. Nothing that flies fails more often than once in ten hours.
HIGHEST_PLAUSIBLE_RATE = 0.1


def split_unit(text: str) -> tuple[Decimal, str]:
    """The leading number, and what follows it in lower case without spaces."""
    plain = text.strip().replace("−", "-")
    if not (match := NUMBER.match(plain)):
        raise ValueError(f"“{text}” is not a number.")
    digits, exponent = match.groups()
    if THOUSANDS_OR_DECIMALS.fullmatch(digits) and exponent is None:
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise ValueError(f"“{text}” could mean {either}. Write one of those.")
    number = Decimal(f"{digits.replace(',', '.')}e{exponent or 0}")
    if math.isinf(number) or (number and not float(number)):
        raise ValueError(f"“{text}” is out of the range of numbers.")
    return number, "".join(plain[match.end() :].lower().split())


def refuse_point_of_thousands(text: str, *, only_padded: bool) -> None:
    """For figures that run into thousands. `only_padded` lets 1.125 pass, which is how a stored value is shown."""
    found = NUMBER.match(text.strip())
    if found and not found[2] and THOUSANDS_OR_DECIMALS.fullmatch(found[1].replace(".", ",")) and "." in found[1]:
        digits = found[1]
        if digits.endswith("0") or not only_padded:
            decimals = digits.rstrip("0").rstrip(".") if digits.endswith("0") else f"{digits}0"
            raise ValueError(f"“{text}” could mean {digits.replace('.', '')} or {decimals}. Write one of those.")


def read_number(text: str) -> float:
    number, unit = split_unit(text)
    if unit:
        raise ValueError(f"“{text}” is not a number.")
    return float(number)


def read_share(text: str) -> float:
    """0.4 or 40 %."""
    number, unit = split_unit(text)
    return float(number / 100) if unit == "%" else read_number(text)


def read_rate(text: str) -> float:
    """Failures per hour, from 2e-7, 0.2 fpmh, 200 FIT or MTBF 5e6 h."""
    if "mtbf" in text.lower():
        hours = read_hours(re.sub("mtbf[:=]?", "", text, flags=re.I))
        if hours <= 0:
            raise ValueError("An MTBF must be more than 0 hours.")
        return 1 / hours
    number, unit = split_unit(text)
    if unit not in PER_HOUR:
        raise ValueError(f"“{text}” is not a rate. Write it like 2e-7, 0.2 fpmh, 200 FIT or MTBF 5e6 h.")
    return float(number * PER_HOUR[unit])


def read_hours(text: str) -> float:
    number, unit = split_unit(text)
    if unit not in SECONDS:
        raise ValueError(f"“{text.strip()}” is not a time. Write it like 500 h, 20 min or 15 s.")
    return float(number * SECONDS[unit] / 3600)
