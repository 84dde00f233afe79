"""The NAO's effect: positive on the whole, and opposite in the north and the south."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from stormtail.paper.claims import needs
from stormtail.paper.claims.claim import (
    SIGN_RULES,
    Claim,
    Finding,
    Untestable,
    estimate,
    has_sign,
    interval_text,
)
from stormtail.paper.claims.evidence import Evidence
from stormtail.paper.claims.parameters import positive
from stormtail.paper.claims.places import NORTH, SOUTH, Region, city_cell, place_text, region_cells
from stormtail.stats.evt.gev import end_point

LARGEST_CHANGE, CHANGE_TOLERANCE = 25, 5
_WORDS = {1: "positive", -1: "negative", 0: "none evident"}


def _over(evidence: Evidence, region: Region) -> NDArray:
    return evidence.paper_fit.pooled("beta2", region_cells(evidence, region)).mean(1)


def _effect(name: str, statement: str, sign: int, what: str, draws: Callable[[Evidence], NDArray]) -> Claim:
    def test(evidence: Evidence) -> Finding:
        return has_sign(draws(evidence), sign, "hPa per s.d.")

    return Claim(name, statement, _WORDS[sign], f"{what} {SIGN_RULES[sign]}", "paper", needs.FIT, test)


def _regional(name: str, statement: str, sign: int, region: Region) -> Claim:
    what = f"The mean effect over the fitted cells centred in {region.label}."
    return _effect(name, statement, sign, what, lambda evidence: _over(evidence, region))


def _local(city: str, sign: int) -> Claim:
    def draws(evidence: Evidence) -> NDArray:
        return evidence.paper_fit.pooled("beta2", city_cell(evidence, city))[:, 0]

    return _effect(f"nao_{city.lower()}", f"The NAO effect at {city}", sign, "The cell's own effect.", draws)


def _largest_change(evidence: Evidence) -> Finding:
    observed, cells = evidence.observed, evidence.observed.fitted
    high, low = (observed.gev_at_centres(evidence.paper_fit, cells, {"nao": value}) for value in (2, -2))
    bounded = (high.xi < 0).any(0)
    if not bounded.any():
        raise Untestable("No cell has a limit in any draw.")
    change = np.where(high.xi < 0, end_point(*high), np.nan) - end_point(*low)
    best = np.nanmedian(change[:, bounded], axis=0).argmax()
    cell, ours = cells[bounded][best], estimate(change[:, bounded][:, best], "median")
    place = place_text(observed.geometry.lon[cell], observed.geometry.lat[cell])
    agrees = abs(ours[0] - LARGEST_CHANGE) <= CHANGE_TOLERANCE
    return Finding(agrees, f"{interval_text(*ours, 1)} hPa, at {place}", *ours)


CLAIMS = [
    positive("nu", "On average over the domain, a positive NAO deepens extreme storms"),
    _regional("nao_north", "The NAO effect over Iceland, northern Europe and Scandinavia", 1, NORTH),
    _regional("nao_south", "The NAO effect over Spain and the Azores", -1, SOUTH),
    _effect(
        "nao_contrast",
        "The NAO effect in the north, less that in the south",
        1,
        f"The mean effect in {NORTH.label}, less that in {SOUTH.label}.",
        lambda evidence: _over(evidence, NORTH) - _over(evidence, SOUTH),
    ),
    _local("Bergen", 1),
    _local("London", 0),
    _local("Madrid", -1),
    Claim(
        "nao_limit_change",
        "The most by which the limit is deeper at NAO = +2 than at −2",
        f"up to {LARGEST_CHANGE} hPa",
        f"Agrees if the largest of the cells' posterior medians is within {CHANGE_TOLERANCE} hPa of "
        f"{LARGEST_CHANGE} hPa.",
        "paper",
        needs.FIT,
        _largest_change,
    ),
]
