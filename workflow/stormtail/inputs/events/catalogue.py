"""The merged catalogue as a file, from which the events of any period and domain can be taken."""

import json

import pandas as pd
import xarray as xr

from stormtail.config.space import Domain
from stormtail.config.timeline import Period
from stormtail.config.tracks import Variable
from stormtail.inputs.events.build import Selection, select_events
from stormtail.inputs.tracks.nadirs import Catalogue


def catalogue_dataset(catalogue: Catalogue, simulated: bool = False) -> xr.Dataset:
    """Every storm's nadir. Its `source` is a place in `file`, and `seconds` count from 0001-01-01."""
    nadirs = catalogue.nadirs.rename(columns={"time": "seconds"})
    files = pd.Series([report["file"] for report in catalogue.report["files"]], dtype=object)
    return xr.Dataset(
        {
            **{name: ("nadir", nadirs[name].to_numpy()) for name in nadirs},
            "track_days": ("day", catalogue.days),
            "file": ("source_file", files.to_numpy()),
        },
        attrs={
            "calendar": catalogue.calendar,
            "simulated": int(simulated),
            "report": json.dumps(catalogue.report),
        },
    )


def events_of_catalogue(
    catalogue: xr.Dataset, period: Period, domain: Domain, variable: Variable, block_days: int = 5
) -> Selection:
    nadirs = pd.DataFrame(
        {name: values.values for name, values in catalogue.items() if "nadir" in values.dims}
    )
    events, quality = select_events(
        nadirs,
        catalogue.attrs["calendar"],
        period,
        domain,
        variable,
        track_days=catalogue["track_days"].values,
        block_days=block_days,
        simulated=bool(catalogue.attrs["simulated"]),
    )
    return Selection(events, {**quality, "reading": json.loads(catalogue.attrs["report"])})
