"""Downloads that take their final name only once they are whole and checked."""

from pathlib import Path

import pooch

from stormtail.core.errors import InputError
from stormtail.core.files import atomic
from stormtail.core.logs import log
from stormtail.inputs.sources.pinned import Pinned

TIMEOUT_SECONDS = 60


def fetch(url: str, target: Path) -> None:
    log.info("Downloading %s", url)
    try:
        pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)(url, str(target), None)
    except OSError as error:
        raise InputError(f"Could not download {url}: {error}.") from error


def download_pinned(source: Pinned, target: Path) -> None:
    cure = f"Run again, or fetch the file elsewhere and save it as {target}."
    with atomic(target) as partial:
        try:
            fetch(source.url, partial)
        except InputError as error:
            raise InputError(f"{error} {cure}") from error
        if (found := pooch.file_hash(str(partial))) != source.sha256:
            raise InputError(
                f"{source.url} did not give the pinned file: its SHA-256 is {found}, not {source.sha256}. "
                f"A proxy may have answered in its place. {cure}"
            )
