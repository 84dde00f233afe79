"""Show what moved between two result folders: inputs, settings, software, parameters and return levels."""

import argparse
from pathlib import Path

from stormtail.core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "old", metavar="OLD", type=Path, help="a result folder, such as a copy of results/era5"
    )
    parser.add_argument("new", metavar="NEW", type=Path, help="another")
    text = "where to draw the change in return level, as .png or .pdf (default: %(default)s)"
    parser.add_argument("--map", metavar="FILE", type=Path, default="level_change.png", help=text)


def run(arguments: argparse.Namespace) -> int:
    if arguments.map.suffix not in (".png", ".pdf"):
        raise InputError(f"--map: {arguments.map} must end in .png or .pdf.")

    from stormtail.config.figures import Style
    from stormtail.interface.compare.results import Results
    from stormtail.interface.compare.summary import compare
    from stormtail.present.figures.level_change import draw
    from stormtail.present.figures.save import save
    from stormtail.present.figures.style import use_style

    old, new = Results.read(arguments.old), Results.read(arguments.new)
    lines, changes = compare(old, new)
    print("\n".join(lines))
    if changes is not None:
        runs = {"Old fit": old.posterior.warning, "New fit": new.posterior.warning}
        warning = " ".join(f"{role}. {text}" for role, text in runs.items() if text)
        use_style(Style())
        save(draw(changes), [arguments.map], simulated=old.simulated or new.simulated, warning=warning)
        print(f"The long-run change is drawn in this map: {arguments.map}")
    return 0
