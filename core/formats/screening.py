"""Things in observations that are probably mistakes. They are reported, never changed."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..geography.geodesy import unwrap
from ..observations import Observations, lines_named
from ..settings import controls
from ..support.arrays import FloatArray
from ..support.messages import Message, count, some

_FAR_DEGREES = 3.0


def _apart(lat: FloatArray, lon: FloatArray, lat0: FloatArray, lon0: FloatArray) -> FloatArray:
    """A rough distance in degrees."""
    return np.abs(lat - lat0) + np.abs(unwrap(lon - lon0))


def screen(observations: Observations) -> list[str]:
    """Notes on swapped coordinates, repeated points, and sites that all lie at one spot."""
    points = observations.points
    rows = np.flatnonzero(points["set_aside"].to_numpy() == "")
    if not rows.size:
        return []
    lat, lon, line = (points[name].to_numpy()[rows] for name in ("lat", "lon", "line"))
    event, ids = pd.factorize(points["event_id"].to_numpy()[rows])
    unit = observations.unit
    notes: list[str] = []

    centres = observations.events.loc[ids, ["lat", "lon"]].reset_index(drop=True)
    if centres["lat"].isna().any():
        centres = centres.fillna(pd.DataFrame({"lat": lat, "lon": lon}).groupby(event).median())
    lat0, lon0 = centres["lat"].to_numpy()[event], centres["lon"].to_numpy()[event]
    apart = _apart(lat, lon, lat0, lon0)
    far = np.flatnonzero(apart > _FAR_DEGREES)
    swapped = far[_apart(lon[far], lat[far], lat0[far], lon0[far]) < apart[far] / 4]
    if swapped.size:
        notes.append(
            Message(
                "Latitude and longitude may be swapped in {rows}, or in their epicentre; "
                "exchanged, they lie much nearer their event: {lines}.",
                rows=count(swapped.size, "row"),
                lines=lines_named(unit, some(line[swapped])),
            )
        )

    # One whole number for each event and position, to a metre, is far quicker to compare.
    spot = np.round((lat + 90) * 1e5).astype(np.int64) << 26 | np.round((lon + 180) * 1e5).astype(
        int
    )
    spots = pd.factorize(spot)[0].astype(np.int64) * len(ids) + event
    repeated = pd.Series(spots).duplicated().to_numpy()
    if repeated.any():
        notes.append(
            Message(
                "Found {duplicates}, with the event and position of an earlier row; all are kept: "
                "{lines}.",
                duplicates=count(repeated.sum(), "duplicate"),
                lines=lines_named(unit, some(line[repeated])),
            )
        )
    sizes = np.bincount(event)
    places = np.bincount(event[~repeated])
    if (stacked := (sizes >= 5) & (places == 1)).any():
        notes.append(
            Message(
                "All points of event {ids} lie at one spot. If the columns read as the site are "
                "the epicentre, name the right ones ({control}).",
                ids=some(ids[stacked]),
                control=controls.SITE_COLUMNS,
            )
        )
    return notes
