"""Fetch NOAA's current NAO and East Atlantic indices into the data folder."""

import argparse

from stormtail.inputs.sources.pinned import NOAA


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", help="the data folder (default: STORMTAIL_DATA, else ./data)")
    parser.add_argument("--from", dest="server", default=NOAA, metavar="URL", help="a mirror of %(default)s")


def run(arguments: argparse.Namespace) -> int:
    from stormtail.inputs.sources.folder import data_folder
    from stormtail.inputs.sources.refresh import refresh_indices

    for line in refresh_indices(data_folder(arguments.data_dir), arguments.server):
        print(line)
    return 0
