"""Answers as text to read, as CSV and as JSON."""

import json
import math
from collections.abc import Iterator, Sequence

import pandas as pd

from stormtail.core.files import FORMAT_VERSION, VERSION_KEY, csv_text
from stormtail.interface.api.answer import Answer
from stormtail.interface.api.fitted import Fit

_PERIOD_COLUMNS = r"^(value|return_period_(median|lower|upper)|p_beyond_limit|yearly_probability)$"


def cautions(fit: Fit) -> list[str]:
    return ["SIMULATED DATA: these numbers describe no real storms."] * fit.simulated + [fit.warning] * bool(
        fit.warning
    )


def as_csv(table: pd.DataFrame, fit: Fit) -> str:
    """Flags and labels are as in the run's own tables."""
    flags = {"cell": "Int64", "limit_implausible": "Int64", "limit_interval_implausible": "Int64"}
    unused = ["simulated", *["warning"] * (not fit.warning)]
    if table["value"].isna().all():
        unused += list(table.filter(regex=_PERIOD_COLUMNS))
    table = table.astype(flags).drop(columns=unused)
    if fit.simulated:
        table = table.rename(columns={"data": "place_data"}).assign(data="simulated")
    return csv_text(table)


def as_json(table: pd.DataFrame, fit: Fit) -> str:
    """JSON has no NaN and no infinity. The first becomes null, and the second the text `Infinity`."""
    rows = [
        {
            name: None if pd.isna(cell) else "Infinity" if cell == math.inf else cell
            for name, cell in row.items()
        }
        for row in table.to_dict("records")
    ]
    content = {
        VERSION_KEY: FORMAT_VERSION,
        "simulated": fit.simulated,
        "warning": fit.warning,
        "answers": rows,
    }
    return json.dumps(content, indent=1, allow_nan=False) + "\n"


def _level(number: float, answer: Answer) -> str:
    """To about a hundredth of the return level's interval, whatever the units."""
    width = answer.return_level_upper - answer.return_level_lower
    decimals = max(0, 2 - math.floor(math.log10(width))) if width > 0 else 2
    return f"{number:.{decimals}f}"


def _period(years: float) -> str:
    if math.isinf(years):
        return "infinite"
    return f"{years:,.0f}" if 100 <= years < 1e7 else f"{years:.3g}"


def _levels(answer: Answer, name: str, rounded_as: Answer) -> str:
    median, lower, upper = (
        _level(getattr(answer, f"{name}_{key}"), rounded_as) for key in ("median", "lower", "upper")
    )
    return f"{f'{median} {answer.units}'.strip()} (95% interval {lower} to {upper})"


def _lines(answers: Sequence[Answer]) -> Iterator[tuple[str, str]]:
    first = answers[0]
    centre = f"cell {first.cell}, centred on lon {first.cell_lon:g}, lat {first.cell_lat:g}"
    yield "Place", f"lon {first.lon:g}, lat {first.lat:g}: {centre}"
    averaged = "=observed" in first.indices
    if first.indices:
        settings = (item.split("=") for item in first.indices.split("; "))
        words = (
            f"{n} averaged over its observed values" if at == "observed" else f"{n} at {at} s.d."
            for n, at in settings
        )
        yield "Indices", "; ".join(words)
    yield "Threshold", f"{_level(first.threshold, first)} {first.units}"
    for answer in answers:
        yield f"{answer.years:g}-year level", _levels(answer, "return_level", first)
    limit = _levels(first, "limit", first) if first.p_bounded else "none in any draw"
    if first.limit_implausible or first.limit_interval_implausible:
        limit += ": implausible" if first.limit_implausible else ", whose far end is implausible"
    yield "Limit", limit
    if averaged and first.p_bounded:
        yield "", "at the most severe index values observed"
    yield "P(xi < 0)", f"{first.p_bounded:.3f}, the probability that there is a limit"
    if not math.isnan(first.return_period_median):
        storm = f"{first.value:g} {first.units}".strip()
        median = _period(first.return_period_median) + " years" * math.isfinite(first.return_period_median)
        interval = f"{_period(first.return_period_lower)} to {_period(first.return_period_upper)}"
        yield "Return period", f"{median} (95% interval {interval}) for {storm}"
        yield "Yearly chance", f"{first.yearly_probability:.3g}, averaged over the posterior"
        yield "Beyond limit", f"{first.p_beyond_limit:.3f}, the probability that {storm} cannot occur"
    sentences = (f"{s.rstrip('.')}." for answer in answers for s in answer.note.split(". ") if s)
    for note in dict.fromkeys(sentences):
        yield "Note", note


def as_text(answers: Sequence[Answer], fit: Fit) -> str:
    """One place's answers, which differ only in their `years`. Central values are posterior medians."""
    lines = list(_lines(answers))
    width = max(len(label) for label, _ in lines) + 2
    return "".join(f"{line.rstrip()}\n" for line in [*cautions(fit), *(f"{a:{width}}{b}" for a, b in lines)])
