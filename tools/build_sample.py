"""Rebuild resources/sample: synthetic earthquakes in the Apennines, felt in real towns."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from isoseist.core import Grid
from isoseist.core.geography import gazetteer
from isoseist.core.intensity import roman
from isoseist.core.support.about import RESOURCES
from isoseist.core.support.files import write_csv

EARTHQUAKES = 16
REPORTS = 90


def catalogue() -> pd.DataFrame:
    """Gutenberg-Richter along the same belt. The smaller a size, the later it is complete."""
    rng = np.random.default_rng(1300)
    count = 720
    year = rng.integers(1300, 2020, count)
    along = rng.uniform(size=count)
    i0 = np.minimum(6 + np.floor(rng.exponential(2.3, count)) / 2, 10.5)
    complete = np.select([i0 >= 9, i0 >= 8, i0 >= 7], [1300, 1500, 1700], 1850)
    table = pd.DataFrame(
        {
            "date": [f"{y}-{rng.integers(1, 13):02d}-{rng.integers(1, 29):02d}" for y in year],
            "lat": (43.7 - 2.2 * along + rng.normal(0, 0.12, count)).round(2),
            "lon": (12.2 + 2.2 * along + rng.normal(0, 0.12, count)).round(2),
            "i0": list(map(roman, i0)),
        }
    )
    table = table[(year >= complete) | (rng.random(count) < 0.1)].sort_values("date")
    table.insert(0, "event_id", [f"synthetic-{number + 1:03d}" for number in range(len(table))])
    return table


def town() -> pd.DataFrame:
    """Blocks of buildings that do not exist, near Colfiorito. The older the quarter, the weaker."""
    rng = np.random.default_rng(1832)
    quarters = []
    for name, lat, lon, spread, shares in (
        ("Old town", 43.035, 12.92, 0.003, [0.5, 0.35, 0.15, 0, 0]),
        ("Station", 43.048, 12.945, 0.004, [0.1, 0.3, 0.4, 0.2, 0]),
        ("New town", 43.02, 12.955, 0.005, [0, 0.05, 0.25, 0.5, 0.2]),
        ("Hamlets", 43.06, 12.89, 0.012, [0.35, 0.45, 0.15, 0.05, 0]),
    ):
        counts = np.array([rng.multinomial(size, shares) for size in rng.integers(6, 30, 30)])
        at = rng.normal([lat, lon], spread, (30, 2)).round(4)
        quarter = pd.DataFrame(
            {"zone": name, "lat": at[:, 0], "lon": at[:, 1], **dict(zip("abcde", counts.T))}
        )
        quarters.append(quarter.assign(occupants=rng.poisson(3.5 * counts.sum(axis=1))))
    return pd.concat(quarters)


def main() -> None:
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else RESOURCES / "sample"
    rng = np.random.default_rng(1997)
    events = []
    fields = []
    for number in range(1, EARTHQUAKES + 1):
        along = rng.uniform()
        lat = round(43.7 - 2.2 * along + rng.normal(0, 0.1), 3)
        lon = round(12.2 + 2.2 * along + rng.normal(0, 0.1), 3)
        i0 = 6.5 + 0.5 * (number % 8)
        event_id = f"synthetic-{number:02d}"
        events.append(
            {
                "event_id": event_id,
                "name": f"Synthetic earthquake {number}",
                "lat": lat,
                "lon": lon,
                "i0": roman(i0),
                "magnitude": round(0.47 * i0 + 1.9 + rng.normal(0, 0.15), 1),
                "depth_km": int(rng.integers(7, 14)),
            }
        )
        towns = gazetteer.towns_in(Grid.around(lat, lon, 130, 10))
        distance_km = towns.distance_km(lat, lon)
        chance = (distance_km + 5) ** -1.7  # surveys are densest near the epicentre
        rows = rng.choice(len(towns), REPORTS, replace=False, p=chance / chance.sum())
        ratio = np.hypot(distance_km[rows], 7) / 7
        felt = i0 - 1.3 * np.log(ratio) - 0.04 * (ratio - 1) + rng.normal(0, 0.2)
        felt += rng.normal(0, 0.55, REPORTS)
        felt = np.where(rng.random(REPORTS) < 0.25, np.floor(felt) + 0.5, np.round(felt))
        fields.append(
            pd.DataFrame(
                {
                    "event_id": event_id,
                    "place": towns.names[rows],
                    "lat": towns.lat[rows],
                    "lon": towns.lon[rows],
                    "intensity": [roman(value) if value >= 2 else "NF" for value in felt],
                }
            )
        )
    write_csv(target / "synthetic-events.csv", pd.DataFrame(events))
    write_csv(target / "synthetic-observations.csv", pd.concat(fields))
    write_csv(target / "synthetic-catalogue.csv", catalogue())
    write_csv(target / "synthetic-town.csv", town())


if __name__ == "__main__":
    main()
