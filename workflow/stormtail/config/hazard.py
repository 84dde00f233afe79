"""Settings of the hazard stage and of its test on an ensemble. The model itself has none."""

from pydantic import Field

from stormtail.config.base import Section

# Tracks are not located better than the first, and past the second a circle is no longer near its centre.
LEAST_RADIUS_KM, MOST_RADIUS_KM = 10, 3000


class Hazard(Section):
    radius_km: float = Field(300, ge=LEAST_RADIUS_KM, le=MOST_RADIUS_KM)


class Skill(Section):
    members_per_fit: int | None = Field(None, ge=1)
    fits: int = Field(8, ge=1, le=100)
