"""Years whose storms were tracked, but have no value of the variable. They are unknown, and not calm.

This is judged in the study's domain, since an archive can have values in one basin and none in the next.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stormtail.inputs.events.coverage import ODDS_AGAINST_CHANCE
from stormtail.inputs.events.days import Days, runs
from stormtail.inputs.reading.calendars import DAY

# Shares of a year's storms without a value: with the first it may be lost, and with the second it is named.
LOST_SHARE = 0.9
NOTABLE_SHARE = 0.25
_MOST_NAMED = 15


def _lost(valueless: NDArray, storms: NDArray) -> NDArray[np.bool_]:
    """Runs of years that lack more values than chance would, at the rate of the other years."""
    from scipy.special import bdtrc  # slow to import, and a query does not need it

    is_blank = valueless >= LOST_SHARE * storms
    lost = np.zeros(len(storms), bool)
    if is_blank.all():
        return lost
    usual_share = (valueless[~is_blank].sum() + 1) / (storms[~is_blank].sum() + 2)
    for start, stop in zip(*runs(is_blank), strict=True):
        chance = bdtrc(valueless[start:stop].sum() - 1, storms[start:stop].sum(), usual_share)
        if chance < 1 / ODDS_AGAINST_CHANCE:
            # With the calm years in between, or those would weigh too much.
            first, last = start + np.flatnonzero(storms[start:stop])[[0, -1]]
            lost[first : last + 1] = True
    return lost


def valueless_years(
    in_domain: pd.DataFrame, days: Days, year: NDArray, observed: NDArray
) -> tuple[NDArray, list[str]]:
    """The years that are lost, and a warning of others that lack many values.

    `in_domain` has the `seconds` of the domain's storms, and `has_value`. The arrays are over the `days`.
    """
    place = in_domain["seconds"].to_numpy() // DAY - days.number[0]
    counted = np.isin(place, np.flatnonzero(observed))
    labels, of_day = np.unique(year, return_inverse=True)
    storms, valueless = (
        np.bincount(of_day[place[which]], minlength=len(labels))
        for which in (counted, counted & ~in_domain["has_value"].to_numpy())
    )
    lost = _lost(valueless, storms)
    notable = np.flatnonzero(~lost & (valueless > 0) & (valueless >= NOTABLE_SHARE * storms))
    if not len(notable):
        return labels[lost], []
    named = ", ".join(f"{labels[row]} ({valueless[row]} of {storms[row]})" for row in notable[:_MOST_NAMED])
    more = f" and {len(notable) - _MOST_NAMED} more years" * (len(notable) > _MOST_NAMED)
    return labels[lost], [
        f"Many storms in the domain have no value, and do not count, in {named}{more}. That time counts as "
        "observed, so levels are too mild unless those storms were weak. If not, list it in period.gaps."
    ]
