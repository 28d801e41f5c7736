"""Past earthquakes with their deaths and their people by degree, and the fit of deaths to them."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
from datasets import data_folder
from isoseist.core import Source, load_model
from isoseist.core.geography.countries import countries
from isoseist.core.geography.population import ESTIMATE
from isoseist.core.impact.deaths import DeathModel, weighted_people
from isoseist.core.scenarios.shaken import MEAN_DEGREES, Shaken
from scipy.optimize import minimize
from scipy.special import ndtr

COMPLETE_FROM_YEAR, COMPLETE_FROM_MAGNITUDE = 1973, 5.5  # EXPO-CAT then lists the harmless too
_PEOPLE_OF_YEAR = 2019
GROWTH = 3.0  # chosen among 1 to 3 by cross-validation on the years up to 1994
_REGION_DOUBT, _COUNTRY_DOUBT = 1.5, 1.0  # prior standard deviations, in ln(deaths)
_USUAL_INCOME = 4000.0
_NOBODY = {"": np.zeros(len(MEAN_DEGREES))}


def _people_then() -> pd.DataFrame:
    """Return by year each country's people, as a share of those in the bundled estimate."""
    rows = pd.read_csv(data_folder() / "losses" / "world-bank-population.csv")
    people = rows.pivot(index="Year", columns="Country Code", values="Value").bfill()
    return people / people.loc[_PEOPLE_OF_YEAR]


@cache
def earthquakes() -> pd.DataFrame:
    """Return each one's `year`, `deaths` from shaking, and people by degree `by_country`."""
    rows = pd.read_csv(data_folder() / "losses" / "earthquakes.csv")
    rows["year"] = rows["date"].str[:4].astype(int)
    is_complete = (rows["year"] >= COMPLETE_FROM_YEAR) & rows["source"].str.contains("EXPO-CAT")
    rows = rows[is_complete & (rows["magnitude"] >= COMPLETE_FROM_MAGNITUDE)]
    # A total is of shaking, unless there was a tsunami or a landslide to share it with.
    is_unclear = rows["shaking_deaths"].isna() & (rows["total_deaths"] > 0)
    rows = rows[~(is_unclear & ((rows["tsunami"] > 0) | (rows["landslide"] > 0)))]
    deaths = rows["shaking_deaths"].fillna(rows["total_deaths"]).fillna(0)
    model = load_model("auto")
    then = _people_then()
    by_country = []
    for row in rows.itertuples():
        depth_km = None if np.isnan(row.depth_km) else row.depth_km
        source = Source(row.lat, row.lon, magnitude=row.magnitude, depth_km=depth_km)
        shares = then.loc[row.year]
        codes = countries()["iso3"]
        by_country.append(
            {
                code: people * shares.get(codes.get(code), shares["WLD"])
                for code, people in Shaken.of(model.decay(source), ESTIMATE).by_country.items()
            }
        )
    return rows.assign(deaths=deaths, by_country=by_country)


def _design(rows: pd.DataFrame, growth: float) -> tuple[np.ndarray, pd.DataFrame]:
    """Return the terms of each earthquake, and those that make up each country's own term.

    A country's term adds up one for its income, its region's and its own.
    So it is shrunk towards what its region and income suggest.
    """
    regions = countries()["region"].reindex(["", *countries().index], fill_value="None")
    of_country = pd.get_dummies(regions).join(
        pd.get_dummies(regions.index).set_index(regions.index)
    )
    income = np.log(countries()["income"] / _USUAL_INCOME)
    of_country.insert(0, "income", income.reindex(regions.index, fill_value=0))
    of_country = of_country.astype(float)
    weighted = pd.DataFrame(
        {code: weighted_people(people, growth) for code, people in (own or _NOBODY).items()}
        for own in rows["by_country"]
    )
    weighted = weighted.reindex(columns=regions.index).fillna(0).to_numpy()
    total = weighted.sum(axis=1, keepdims=True)
    terms = np.hstack(
        [np.ones_like(total), np.log(total), weighted / total @ of_country.to_numpy()]
    )
    return terms, of_country


def fit_deaths(rows: pd.DataFrame, growth: float = GROWTH) -> DeathModel:
    """Return the most probable model. A count of d deaths is a draw from d - 0.5 to d + 0.5."""
    terms, of_country = _design(rows, growth)
    regions = of_country.shape[1] - len(of_country)
    doubts = np.repeat([100, _REGION_DOUBT, _COUNTRY_DOUBT], [2, regions, len(of_country)])
    ends = np.log(np.maximum(rows["deaths"].to_numpy() + np.array([[-0.5], [0.5]]), 1e-300))

    def parts(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each count's chance, and two moments of its standard score given the count."""
        z = (ends - terms @ x[:-1]) / np.exp(x[-1])
        density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        chance = np.where(z[0] > 0, ndtr(-z[0]) - ndtr(-z[1]), ndtr(z[1]) - ndtr(z[0])) + 1e-300
        return (
            chance,
            -np.diff(density, axis=0)[0] / chance,
            -np.diff(z * density, axis=0)[0] / chance,
        )

    def cost(x: np.ndarray) -> tuple[float, np.ndarray]:
        chance, first, second = parts(x)
        gradient = x[:-1] / doubts**2 - first @ terms / np.exp(x[-1])
        value = ((x[:-1] / doubts) ** 2).sum() / 2 - np.log(chance).sum()
        return value, np.append(gradient, -second.sum())

    start = np.append(np.zeros(len(doubts)), np.log(3))
    x = minimize(cost, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-12}).x
    _, first, second = parts(x)
    curvature = (terms.T * (first**2 - second)) @ terms / np.exp(2 * x[-1]) + np.diag(doubts**-2.0)
    # What is not known of a country, once the intercept has taken up what all have in common.
    whole = np.hstack([np.tile([1, 0], (len(of_country), 1)), of_country])
    whole[:, 1] = np.average(terms[:, 1], weights=first**2 - second)
    variances = np.einsum("ci,ij,cj->c", whole, np.linalg.inv(curvature), whole)
    national = np.round([of_country @ x[2:-1], np.sqrt(variances)], 3).T.tolist()
    intercept, slope, deviation = np.round([x[0], x[1], np.exp(x[-1])], 4).tolist()
    return DeathModel(growth, intercept, slope, deviation, dict(zip(of_country.index, national)))
