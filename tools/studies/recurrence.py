"""Recurrence laws: on simulated centuries of a known law, and beside Italy's official map."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from datasets import data_folder
from isoseist.core import (
    HazardRequest,
    HazardSettings,
    Sites,
    Source,
    hazard_of,
    load_model,
    read_events,
)
from isoseist.core.geography.grid import Grid
from scipy.stats import spearmanr

AREA = 20.0, 38.0, 23.0, 41.0
SITE = Sites(39.5, 21.5)
SMALLEST = 4.5
LARGEST = 7.5
YEARLY = 0.7  # earthquakes, with which about one century in five has nothing over M 6.1
_CENTURIES = 100
_QUIET_SHARE = 0.1
_ITALY = 6.0, 36.0, 19.0, 47.5


def true_rate(model_name: str, b: float, degree: int = 8) -> float:
    """Return the yearly rate of a degree at the site, from the model at every cell and size."""
    cells = Grid(*AREA, 150, 150)
    model = load_model(model_name)
    distance_km = cells.distance_km(SITE.lat[0], SITE.lon[0]).ravel().astype(float)
    edges = np.linspace(SMALLEST, LARGEST, 31)
    shares = -np.diff(10 ** (-b * edges))
    total = 0.0
    for magnitude, share in zip((edges[1:] + edges[:-1]) / 2, shares / shares.sum()):
        decay = model.decay(Source(SITE.lat[0], SITE.lon[0], magnitude=magnitude, depth_km=10))
        total += share * decay.by_distance(distance_km).exceedance[:, degree - 1].mean()
    return YEARLY * total


def century(random: np.random.Generator, b: float) -> pd.DataFrame:
    """Return a century of earthquakes that lie evenly in the area."""
    count = random.poisson(100 * YEARLY)
    tail = 10 ** (-b * (LARGEST - SMALLEST))
    return pd.DataFrame(
        {
            "event_id": np.arange(count).astype(str),
            "lat": random.uniform(AREA[1], AREA[3], count),
            "lon": random.uniform(AREA[0], AREA[2], count),
            "year": random.uniform(1900, 2000, count),
            "magnitude": (SMALLEST - np.log10(random.uniform(tail, 1, count)) / b).round(2),
            "depth_km": 10.0,
        }
    )


def centuries(model: str, b: float | None, largest: float | None) -> dict[str, object]:
    """Return how the rate of VIII compares with the truth. With no `b`, each century draws one."""
    random = np.random.default_rng(2026)
    replayed = HazardRequest("", model, HazardSettings(start=1900, end=1999), AREA)
    settings = replace(replayed.settings, recurrence="gutenberg-richter", max_magnitude=largest)
    tried = np.linspace(0.8, 1.2, 5)
    logs = [np.log(true_rate(model, each)) for each in tried]
    rows = []
    for _ in range(_CENTURIES):
        own_b = b or random.uniform(0.8, 1.2)
        events = century(random, own_b)
        truth = np.exp(np.interp(own_b, tried, logs))
        hazard = hazard_of(events, replace(replayed, settings=settings))
        curve = replace(hazard.curves(SITE), spread=hazard.spread(SITE))
        low, high = (end.rates[0, 7] for end in curve.range)
        as_it_was = hazard_of(events, replayed).curves(SITE).rates[0, 7]
        ratios = curve.rates[0, 7] / truth, as_it_was / truth
        rows.append((events["magnitude"].max(), *ratios, low <= truth <= high))
    found = pd.DataFrame(rows, columns=["largest", "law", "replayed", "is_held"])
    quiet = found.nsmallest(int(_QUIET_SHARE * _CENTURIES), "largest")
    return {
        "Model": model,
        "True b": f"{b:g}" if b else "0.8 to 1.2",
        "Largest magnitude": f"{largest:g}" if largest else "default",
        "Median": found["law"].median(),
        "In the 90% range": f"{found['is_held'].mean():.0%}",
        "Quiet: median": quiet["law"].median(),
        "Quiet: least": quiet["law"].min(),
        "Quiet: within 2": int(quiet["law"].between(0.5, 2).sum()),
        "Quiet, replayed": quiet["replayed"].median(),
    }


def italy() -> pd.DataFrame:
    """Return the rank correlations of the chance of VIII with the acceleration of 475 years."""
    official = pd.read_csv(data_folder() / "hazard" / "italy-ntc08.csv")
    nodes = Sites(official["lat"], official["lon"])
    rows = []
    for name, path in (
        ("EPICA", "catalogue/EPICA_v1.1.xlsx"),
        ("ISC-GEM", "hazard/isc-gem-v3.csv"),
    ):
        events, _ = read_events(data_folder() / path)
        row: dict[str, object] = {"Catalogue": name}
        for heading, settings in {
            "Replayed": HazardSettings(margin_km=300),
            "Replayed, suggested completeness": HazardSettings(margin_km=300, complete="auto"),
            "Recurrence law": HazardSettings(recurrence="gutenberg-richter"),
        }.items():
            hazard = hazard_of(events, HazardRequest(name, settings=settings, area=_ITALY))
            row[heading] = spearmanr(hazard.curves(nodes).rates[:, 7], official["pga_g_475"])[0]
        rows.append(row)
    return pd.DataFrame(rows)


def tables() -> dict[str, pd.DataFrame]:
    cases = ("world", 1.0, LARGEST), ("world", 1.0, None), ("world", None, LARGEST)
    return {
        "The rate of VIII over the true one": pd.DataFrame([centuries(*case) for case in cases]),
        "Rank correlation with Italy's official map": italy(),
    }
