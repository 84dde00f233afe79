"""The data-quality summary, for people."""

import re
from collections.abc import Mapping
from typing import Any

from stormtail.inputs.events.days import month_names
from stormtail.inputs.tracks.report import describe_file


def _text(words: object) -> str:
    """File and column names are the user's, and must not turn into Markdown or HTML."""
    return re.sub(r"([\\`*\[\]<>|&$~]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(str(words).split()))


def all_warnings(quality: Mapping[str, Any]) -> list[str]:
    reading = quality["reading"]
    of_files = [f"{file['file']}: {warning}" for file in reading["files"] for warning in file["warnings"]]
    return [*quality["warnings"], *reading["warnings"], *of_files]


def _counts(quality: Mapping[str, Any]) -> dict[str, int]:
    reading = quality["reading"]
    return {
        "Files": len(reading["files"]),
        "Track points": reading["points"],
        "Tracks": reading["tracks"],
        "Copies of a storm in another file": reading["duplicates"],
        **{f"Nadirs {reason}": count for reason, count in quality["left_out"].items()},
        "Nadirs analysed": quality["events"],
    }


def quality_markdown(quality: Mapping[str, Any]) -> str:
    season = f", in {month_names(quality['months'])}" if quality["months"] else ""
    gaps = [f"- Gap: {gap['start']} to {gap['end']} ({_text(gap['reason'])})" for gap in quality["gaps"]]
    lines = [
        "# Data quality" + (" (simulated data)" if quality["simulated"] else ""),
        "\n## Warnings\n",
        *([f"- {_text(warning)}" for warning in all_warnings(quality)] or ["None."]),
        "\n## Time observed\n",
        f"- Period: {quality['period_start']} to {quality['period_end']}{season}",
        f"- Calendar: {quality['calendar']}",
        f"- {'Seasons' if season else 'Years'} observed: {quality['n_years']:.6g}",
        *([f"- Members: {len(quality['per_member']['member']):,}"] if "per_member" in quality else []),
        *(gaps or ["- Gaps: none"]),
        "\n## Counts\n",
        "| What | Number |",
        "|---|--:|",
        *(f"| {what} | {count:,} |" for what, count in _counts(quality).items()),
        "\nA nadir is counted under the first reason that leaves it out. "
        "`storms_per_year.csv` has the counts by year.",
        "\n## How the files were read",
    ]
    for number, file in enumerate(quality["reading"]["files"]):
        lines.append(f"\n### Source {number}: {_text(file['file'])}\n")
        lines += [f"- {_text(line)}" for line in describe_file(file)]
    return "\n".join(lines) + "\n"
