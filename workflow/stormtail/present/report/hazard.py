"""The page's first part: what the hazard model says of storms that pass near a place."""

import base64
import shlex
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from stormtail.hazard.summaries import PHASE
from stormtail.paper.summaries.describe import RETURN_YEARS
from stormtail.present.figures.hazard_words import months_text, passage_date, passages_of, within_radius
from stormtail.present.report.headlines import Answer
from stormtail.present.report.outlines import coast_path, project
from stormtail.present.report.wording import Scale

_STATISTICS = {"median": "level", "lower": "level_lower", "upper": "level_upper"}
# The last of the two-byte codes stands for no number.
_MISSING = 2**16 - 1
_KM_PER_DEGREE = 111.2


def _place(sites: xr.Dataset, number: int) -> xr.Dataset:
    return sites.drop_dims("passage").isel(place=number).sel(years=RETURN_YEARS)


def _no_number(place: xr.Dataset) -> str:
    return place["note"].item() or f"Too few synthetic storms pass for a {RETURN_YEARS}-year level."


def _how_far(domain: xr.Dataset, scale: Scale) -> Answer:
    deep = (domain.attrs["variable"], domain.attrs["sign"]) == ("pressure", -1)
    question = f"How {'deep' if deep else 'extreme'} can storms get?"
    if domain["level"].isnull():
        return Answer(question, "No number", [_no_number(domain)])
    phases = f", over all phases of the {labels}" if (labels := domain.attrs["all_index_labels"]) else ""
    sentences = [
        f"The 95% interval is {scale.interval(domain, 'level')} {scale.units}".strip() + ".",
        f"Each year there is 1 chance in {RETURN_YEARS} that a storm's centre goes beyond this somewhere in "
        f"the domain{phases}. Near any one place it is rarer.",
        months_text(domain),
        domain["note"].item(),
    ]
    short = f"{scale.amount(domain['level'].item())} once in {RETURN_YEARS} years, in the whole domain"
    return Answer(question, short, list(filter(None, sentences)))


def _record(domain: xr.Dataset, passages: xr.Dataset, scale: Scale) -> Answer:
    first, sign = passages.isel(passage=0), domain.attrs["sign"]
    span = f"{domain.attrs['n_years']:,.0f} {'seasons' if months_text(domain) else 'years'}"
    sentences = [
        f"That is track {first['passage_track_id'].item()}, the most extreme of "
        f"{int(domain['real_storms']):,} storms that entered the domain in {span}."
    ]
    if domain["level"].notnull():
        beyond = int((sign * passages["passage_value"] > sign * domain["level"].item()).sum())
        expected = -np.log1p(-1 / RETURN_YEARS) * domain.attrs["n_years"]
        sentences.append(
            f"{beyond or 'None'} of them went beyond the {RETURN_YEARS}-year level. So long a record would "
            f"have {expected:.1f} on average."
        )
    short = f"{scale.amount(first['passage_value'].item())} on {passage_date(first)}"
    return Answer("What is the catalogue's record?", short, sentences)


def _index_matters(domain: xr.Dataset, maps: xr.Dataset, scale: Scale) -> list[Answer]:
    at, label = maps.sel(years=RETURN_YEARS), maps.attrs["index_label"]
    # The lattice's points crowd together towards a pole.
    area = at["index_effect"].notnull() * np.cos(np.radians(at["lat"]))
    if not area.any():
        return []
    up, down = (
        float(area.where(clear).sum() / area.sum())
        for clear in (at["index_effect_lower"] > 0, at["index_effect_upper"] < 0)
    )
    more, less = (up, down) if maps.attrs["sign"] > 0 else (down, up)
    sentences = [
        f"With the {label} held at +{PHASE:g} s.d. in place of −{PHASE:g}, the {RETURN_YEARS}-year level "
        f"{within_radius(maps)} is more extreme in {more:.0%} of the mapped area and milder in "
        f"{less:.0%}. That counts where the 95% interval excludes zero, as by chance it would in 5%."
    ]
    if domain["index_effect"].notnull():
        sentences.append(
            f"The whole domain's level changes by {scale.amount(domain['index_effect'].item())} "
            f"({scale.interval(domain, 'index_effect')})."
        )
    short = f"Clearly, in {more + less:.0%} of the map" if more + less else "Nowhere clearly"
    return [Answer(f"Does the {label} matter?", short, sentences)]


def hazard_answers(maps: xr.Dataset, sites: xr.Dataset, scale: Scale) -> list[Answer]:
    domain, passages = _place(sites, 0), passages_of(sites, 0)
    return [
        _how_far(domain, scale),
        *([_record(domain, passages, scale)] if passages.sizes["passage"] else []),
        *(_index_matters(domain, maps, scale) if "index_effect" in maps else []),
    ]


def _site_row(sites: xr.Dataset, number: int, scale: Scale) -> dict[str, Any]:
    place, passages = _place(sites, number), passages_of(sites, number)
    known = bool(place["level"].notnull())
    row = {
        "name": place["name"].item(),
        "storms": int(place["real_storms"]),
        "level": scale.number(place["level"].item()) if known else "",
        "interval": scale.interval(place, "level") if known else "",
        "note": place["note"].item() if known else _no_number(place),
    }
    if not passages.sizes["passage"]:
        return {**row, "record": "", "date": ""}
    first = passages.isel(passage=0)
    return {**row, "record": scale.number(first["passage_value"].item()), "date": passage_date(first)}


def _packed(values: NDArray) -> dict[str, Any]:
    known = values[np.isfinite(values)].astype(float)
    low, span = (known.min(), np.ptp(known)) if known.size else (0.0, 0.0)
    step = (span or 1.0) / (_MISSING - 1)
    codes = np.where(np.isfinite(values), np.rint((values - low) / step), _MISSING).astype("<u2")
    return {"low": float(low), "step": float(step), "codes": base64.b64encode(codes.tobytes()).decode()}


def _site(sites: xr.Dataset, number: int, years: NDArray) -> dict[str, Any]:
    place, passages = (
        sites.drop_dims("passage").isel(place=number).sel(years=years),
        passages_of(sites, number),
    )
    passages = passages.isel(passage=(passages["passage_years"] >= years[0]).to_numpy())
    levels = np.transpose([place[name].to_numpy() for name in _STATISTICS.values()])
    return {
        **{name: place[name].item() for name in ("name", "lon", "lat", "note")},
        "storms": int(place["real_storms"]),
        "levels": [
            dict(zip(_STATISTICS, own.tolist(), strict=True)) if np.isfinite(own).all() else None
            for own in levels
        ],
        "passages": np.c_[passages["passage_years"].round(2), passages["passage_value"]].tolist(),
    }


def _lattice(maps: xr.Dataset, sites: xr.Dataset, folder: str) -> dict[str, Any]:
    """Fit for JSON. Fields are flat, over (radius, years, lat, lon) or (radius, lat, lon)."""
    west, east, south, north = map(float, maps.attrs["domain"])
    bounds, years = (west, east, south, north), maps["years"].to_numpy()
    return {
        **{name: maps[name].to_numpy().tolist() for name in ("lon", "lat", "radius", "years")},
        "size": project(np.array([east, south]), bounds).tolist(),
        "coast": coast_path(bounds),
        "levels": {key: _packed(maps[name].to_numpy()) for key, name in _STATISTICS.items()},
        "storms": maps["real_storms"].to_numpy().ravel().tolist(),
        "sites": [_site(sites, number, years) for number in range(1, sites.sizes["place"])],
        "siteRadius": float(sites.attrs["radius_km"]),
        "folder": shlex.quote(folder),
    }


def hazard_part(maps: xr.Dataset, sites: xr.Dataset, scale: Scale, folder: str) -> dict[str, Any]:
    """`folder` is the results' own, for the command that the page offers."""
    if "reason" in maps.attrs:
        return {"reason": maps.attrs["reason"]}
    return {
        "reason": "",
        "answers": hazard_answers(maps, sites, scale),
        "sites": [_site_row(sites, number, scale) for number in range(1, sites.sizes["place"])],
        "lattice": _lattice(maps, sites, folder),
        "within": within_radius(maps),
        "months": months_text(maps),
        "indices": maps.attrs["all_index_labels"],
        "spacing_km": int(float(f"{_KM_PER_DEGREE * float(maps['lat'][1] - maps['lat'][0]):.2g}")),
    }
