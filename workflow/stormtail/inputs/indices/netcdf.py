"""An index kept as a time series in a netCDF file, as model runs have them."""

import numpy as np
import xarray as xr

from stormtail.config.timeline import Index
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.inputs.indices.dated import MEMBER_NAMES, Dated, choose_column
from stormtail.inputs.reading.calendars import decode_times, to_fields
from stormtail.inputs.tracks.membership import member_label

MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_netcdf_index(path: PathLike, index: Index) -> Dated:
    try:
        dataset = xr.load_dataset(
            path, engine="netcdf4", decode_times=False, decode_timedelta=False
        ).squeeze()
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path} cannot be read as netCDF ({error}). Unpack it, or copy it again.") from None
    axes = [dataset[name] for name in dataset.dims if " since " in dataset[name].attrs.get("units", "")]
    if len(axes) != 1:
        raise InputError(f"{path} needs one time axis, with units such as 'days since 1979-01-01'.")
    time = axes[0]
    ensemble = [name for name in dataset.dims if name in (*MEMBER_NAMES, "number")][:1]
    shapes = ({*time.dims}, {*ensemble, *time.dims})
    series = [str(name) for name, variable in dataset.data_vars.items() if set(variable.dims) in shapes]
    chosen = dataset[choose_column(path, series, index)].transpose(..., *time.dims)
    values = chosen.values.astype(float).ravel()
    # Some models stamp a mean with the end of its interval, which is in the next month.
    bounds = time.attrs.get("bounds")
    middles = dataset[bounds].values.mean(axis=-1) if bounds in dataset.variables else time.values
    calendar = time.attrs.get("calendar", "standard")
    seconds = decode_times(
        middles.astype(float), time.attrs["units"], calendar, lambda row: f"{path}, time {row}"
    )
    if chosen.ndim == 1:
        return Dated(values, list(to_fields(seconds, calendar)[:3]))
    names = [member_label(name) for name in chosen[ensemble[0]].values]
    fields = to_fields(np.tile(seconds, len(names)), calendar)[:3]
    return Dated(values, list(fields), np.repeat(names, len(seconds)))
