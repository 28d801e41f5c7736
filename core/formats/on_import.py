"""Changes to macroseismic fields that a user may ask for on import."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..geography.geodesy import km_per_degree
from ..intensity import i0_from_reports
from ..observations import Observations
from ..settings import controls
from ..support.messages import Message, count, some
from .table import FEW_RESPONSES

_FEW_RESPONSES = 3


def estimate_i0(observations: Observations) -> Observations:
    """Fill in each missing I0 from the strongest reports, and mark it as estimated.

    I0 is the highest intensity if a second site reached it. A lone highest value, which may be
    a local effect, is lowered towards the second highest, by one degree at most.
    """
    events = observations.events.copy()
    points = observations.rated().points
    lacking = points[points["event_id"].isin(events.index[events["i0"].isna()])]
    if not len(lacking):
        return observations
    ranked = lacking.sort_values("intensity", ascending=False).groupby("event_id").head(2)
    strongest = ranked.groupby("event_id")["intensity"]
    estimate = i0_from_reports(strongest.max(), strongest.min())
    events.loc[estimate.index, "i0"] = estimate
    events.loc[estimate.index, "i0_estimated"] = True
    return replace(observations, events=events).noting(
        Message(
            "I0 was estimated from the strongest reports for {events}: {ids}.",
            events=count(len(estimate), "event"),
            ids=some(estimate.index),
        )
    )


def aggregate(observations: Observations, cell_km: float) -> Observations:
    """Replace the used reports in each cell by one point: their mean position, median intensity.

    Rows that were set aside stay as they are. The `reports` column counts each point's reports.
    """
    points = observations.points.assign(reports=1)
    used = points[points["set_aside"] == ""]
    lat_km, equator_km = km_per_degree(0)
    row = np.floor(used["lat"] * lat_km / cell_km)
    lon_km = equator_km * np.cos(np.radians((row + 0.5) * cell_km / lat_km))
    column = np.floor(used["lon"] * lon_km / cell_km)
    cells = used.groupby([used["event_id"].to_numpy(), row, column], sort=False).agg(
        {
            "event_id": "first",
            "place": "first",
            "lat": "mean",
            "lon": "mean",
            "intensity": "median",
            "line": "first",
            "set_aside": "first",
            "reports": "sum",
            **{name: "first" for name in ("scale", "survey") if name in used},
            **({"responses": "sum"} if "responses" in used else {}),
        }
    )
    if "responses" in cells:
        cells["responses"] = np.maximum(cells["responses"], cells["reports"])
    cells["intensity_text"] = cells["intensity"].map("{:g}".format)
    merged = pd.concat([cells.round({"lat": 5, "lon": 5}), points.drop(used.index)])
    merged = merged[points.columns].sort_values("line", ignore_index=True)
    return replace(observations, points=merged, cells=None).noting(
        Message(
            "Aggregated {reports} to {cells} of {cell_km:g} km; the rows counted above are the "
            "cells.",
            reports=count(len(used), "report"),
            cells=count(len(cells), "cell"),
            cell_km=cell_km,
        )
    )


def with_enough_responses(observations: Observations, fewest: int) -> Observations:
    """Set aside the points that rest on fewer answers; with no such limit, count the thin ones."""
    points = observations.points
    if "responses" not in points and "reports" not in points:
        unknown = Message("The file does not count responses, so no point is set aside for that.")
        return observations.noting(*[unknown] * (fewest > 1))
    counts = points["responses" if "responses" in points else "reports"].where(
        points["set_aside"] == ""
    )
    if fewest > 1:
        why = points["set_aside"].mask(counts < fewest, FEW_RESPONSES)
        return replace(observations, points=points.assign(set_aside=why))
    note = Message(
        "Resting on under {fewest} responses, and so rough: {points}. A least number can be set "
        "({control}).",
        fewest=_FEW_RESPONSES,
        points=count(thin := (counts < _FEW_RESPONSES).sum(), "point"),
        control=controls.MIN_RESPONSES,
    )
    return observations.noting(*[note] * bool(thin))
