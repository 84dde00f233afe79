"""Print a finished run's return level, limit or return period for a place, or for a table of places."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from stormtail.core.errors import InputError

if TYPE_CHECKING:
    from stormtail.interface.api.fitted import Fit

_BY_NAME = """An index or the analysed variable can also be given as an option of its own name: --nao 2 is
--index nao=2, and --pressure 940 or --wind 50 is --value. An index that is not given is averaged over its
observed values."""


def _pair(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=NUMBER") from None


def _accept_names(parser: argparse.ArgumentParser) -> None:
    """Take any other `--NAME NUMBER`: only the result folder knows the indices and the variable."""
    parse = parser.parse_known_args

    def parse_with_names(args: Sequence[str] | None = None, namespace: Any = None) -> Any:
        for word in sys.argv[1:] if args is None else args:
            if flag := re.fullmatch(r"--(\w[\w-]*)(=.*)?", word):

                def number(text: str, name: str = flag[1]) -> tuple[str, float]:
                    return name, float(text)

                # An option that exists already is left as it is.
                with suppress(argparse.ArgumentError):
                    parser.add_argument(
                        f"--{flag[1]}", dest="named", type=number, action="append", help=argparse.SUPPRESS
                    )
        return parse(args, namespace)

    parser.allow_abbrev, parser.epilog = False, _BY_NAME
    parser.set_defaults(named=None)
    vars(parser)["parse_known_args"] = parse_with_names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="the results of a run, such as results/era5")
    where = parser.add_argument_group("where")
    where.add_argument("--lon", type=float, metavar="DEGREES", help="degrees east")
    where.add_argument("--lat", type=float, metavar="DEGREES", help="degrees north")
    where.add_argument("--places", metavar="CSV", help="a table with the columns lon and lat")
    where.add_argument("--encoding", metavar="NAME", help="of that table, such as cp1251")
    where.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="of that table: . or ,")
    what = parser.add_argument_group("what")
    periods = "one or more return periods (default: 100)"
    what.add_argument("--years", type=float, nargs="+", action="extend", metavar="N", help=periods)
    what.add_argument("--value", type=float, metavar="X", help="also give the return period of this value")
    held = "hold an index at this many standard deviations from its mean"
    what.add_argument("--index", type=_pair, action="append", metavar="NAME=SD", help=held)
    form = parser.add_argument_group("output").add_mutually_exclusive_group()
    form.add_argument("--format", choices=["text", "csv", "json"], help="default: text, or csv for --places")
    form.add_argument("--json", dest="format", action="store_const", const="json", help="--format json")
    _accept_names(parser)


def _value_and_indices(arguments: argparse.Namespace, fit: Fit) -> tuple[float | None, dict[str, float]]:
    values, held = [] if arguments.value is None else [arguments.value], list(arguments.index or [])
    for name, number in arguments.named or []:
        if name.casefold() == fit.variable.casefold():
            values.append(number)
        elif name.lower() in fit.indices:
            held.append((name, number))
        else:
            indices = f"its indices are {', '.join(fit.indices)}" if fit.indices else "it has no index"
            raise InputError(
                f"--{name} is not an option, nor this fit's variable, nor an index of its model. The fit is "
                f"of {fit.variable} (--{fit.variable} or --value), and {indices}. See --help."
            )
    indices_held = {name.lower(): number for name, number in held}
    if len(values) > 1 or len(indices_held) < len(held):
        raise InputError(f"Give the {fit.variable}, and each index, at most once.")
    return (values[0] if values else None), indices_held


def run(arguments: argparse.Namespace) -> int:
    if (arguments.lon, arguments.lat).count(None) != (2 if arguments.places else 0):
        raise InputError("Give either --lon and --lat, or --places with a table of them.")
    if arguments.places and arguments.format == "text":
        raise InputError("--format text is for one place. With --places, use csv or json.")
    if (arguments.encoding or arguments.decimal) and not arguments.places:
        raise InputError(
            "--encoding and --decimal describe the table of --places. Give it, or leave them out."
        )

    import pandas as pd

    from stormtail.interface.api import printing
    from stormtail.interface.api.folder import open_results
    from stormtail.interface.api.places import read_places

    fit = open_results(arguments.folder)
    value, indices = _value_and_indices(arguments, fit)
    questions = [{"years": years, "value": value, "indices": indices} for years in arguments.years or [100]]
    if arguments.places:
        places = read_places(arguments.places, arguments.encoding, arguments.decimal)
        tables = [fit.query_places(places, **question) for question in questions]
        table = pd.concat(tables).sort_index(kind="stable")
    else:
        answers = [fit.query(arguments.lon, arguments.lat, **question) for question in questions]
        if arguments.format in (None, "text"):
            sys.stdout.write(printing.as_text(answers, fit))
            return 0
        table = pd.DataFrame(answers)
    sys.stderr.writelines(f"stormtail: {caution}\n" for caution in printing.cautions(fit))
    sys.stdout.write((printing.as_json if arguments.format == "json" else printing.as_csv)(table, fit))
    return 0
