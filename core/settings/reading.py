"""What the user can tell a reader."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..support.messages import labels
from .options import Settings, option

# What a column may hold.
ROLES = labels(
    {
        "event_id": "Event id",
        "lat": "Latitude",
        "lon": "Longitude",
        "intensity": "Intensity",
        "place": "Place",
        "scale": "Intensity scale",
        "population": "Population",
        "event_lat": "Epicentre latitude",
        "event_lon": "Epicentre longitude",
        "i0": "I0",
        "magnitude": "Magnitude",
        "magnitude_type": "Type of magnitude",
        "depth_km": "Depth in km",
        "depth_m": "Depth in m",
        "strike": "Strike",
        "length_km": "Rupture length in km",
        "dip": "Dip",
        "dip_direction": "Direction of dip",
        "top_km": "Top of the rupture in km",
        "bottom_km": "Bottom of the rupture in km",
        "mechanism": "Mechanism",
        "rake": "Rake",
        "rupture": "Rupture file",
        "setting": "Tectonic setting",
        "survey": "Kind of survey",
        "responses": "Number of responses",
        "event_type": "Type of event",
        "name": "Event name",
        "date": "Date",
        "year": "Year",
        "month": "Month",
        "day": "Day",
        "class": "Class or type of building",
        "buildings": "Number of buildings",
        "occupants": "Occupants",
        "occupants_night": "Occupants by night",
        "occupants_day": "Occupants by day",
        "value": "Value",
        "zone": "Zone",
    }
)
ONLY_FOR_EXPOSURE = (
    "class",
    "buildings",
    "occupants",
    "occupants_night",
    "occupants_day",
    "value",
    "zone",
)

# The options that a command leaves out if it reads sites and earthquakes as well as reports.
ONLY_FOR_REPORTS = ("estimate_i0", "aggregate_km", "holds")


@dataclass(frozen=True, eq=False, repr=False)
class ReadOptions(Settings):
    """`columns` and `event_columns` map a role to a column's name, or to "" for none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    event_columns: Mapping[str, str] = field(default_factory=dict)
    estimate_i0: bool = option(
        False, "Estimate a missing I0", "Estimate I0 from the field, and mark it as estimated."
    )
    skip_bad_rows: bool = option(
        False,
        "Set unreadable rows aside",
        "Report rows with an unreadable or impossible cell instead of stopping at the first.",
    )
    scale: str = option(
        "",
        "Intensity scale",
        "The scale of the intensities (MCS, EMS-98, MSK-64, MMI), if the file does not say or "
        "mixes them. Nothing is converted.",
    )
    aggregate_km: float | None = option(
        None,
        "Aggregate to cells",
        "Take the median of the reports in each cell of this size.",
        kind=float,
        low=0.1,
        high=500,
        unit="km",
        advanced=True,
    )
    sheet: str = option("", "Sheet", "The workbook sheet or zipped file to read.", advanced=True)
    encoding: str = option(
        "", "Encoding", "The encoding of text that is not Unicode, such as cp1250.", advanced=True
    )
    date_order: str = option(
        "auto",
        "Order of dates",
        "How to read a date such as 03/04/1950.",
        choices={"auto": "As the column shows", "dmy": "Day first", "mdy": "Month first"},
        advanced=True,
    )
    min_responses: int = option(
        1,
        "Fewest responses",
        "Set aside the points that rest on fewer answers, where the file counts them.",
        low=1,
        high=1e6,
        advanced=True,
    )
    holds: str = option(
        "auto",
        "The file holds",
        "Whether a row is a felt report or an earthquake.",
        choices={
            "auto": "What its content shows",
            "reports": "Felt reports",
            "catalogue": "Earthquakes",
        },
        advanced=True,
    )

    @property
    def chosen_names(self) -> list[str]:
        """The names of all the columns that the user has given a role."""
        return [*self.columns.values(), *self.event_columns.values()]
