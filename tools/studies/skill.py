"""Every figure by which the built-in models are trusted, on earthquakes that they have not seen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import datasets
import pandas as pd
import protocols
from isoseist.core import FitRequest, Model, Observations, fit_model, load_model
from isoseist.core.models.advice import automatic
from isoseist.core.models.auto import Auto
from protocols import Protocol, Scored
from recipes import recipes, with_web_of

from studies import destructive, tectonics

RIVALS = {
    "italy": ("albarello2004", "carletti2003", "pasolini2008", "kovesligethy"),
    "central-asia": ("bindi2011", "ullah2015"),
}
_SIZES = {"both": "I0 and magnitude", "i0": "I0", "magnitude": "magnitude"}


def _ratios(scored: Scored) -> dict[str, str]:
    names = (f"≥ {degree}" for degree in ("VI", "VII", "VIII", "IX"))
    return {name: "" if r is None else f"{r:.2f}" for name, r in zip(names, scored.ratios)}


def _row(name: str, scored: Scored) -> dict[str, object]:
    means = scored.means
    return {
        "Model": name,
        "Log score": means["log_score"],
        "Mean error": f"{means['error']:+.2f}",
        **_ratios(scored),
    }


def _method(name: str, **settings: Any) -> protocols.Build:
    return lambda data: fit_model(data, FitRequest(name, settings)).model


def _with_reports(protocol: Protocol, folds: Mapping[int, Model]) -> list[dict[str, object]]:
    """Given every second point of each field of 40 points or more, and scored on the rest."""
    used = protocol.scored
    fields = used.points.groupby("event_id")["lat"]
    is_large = fields.transform("size") >= 40
    is_second = fields.cumcount() % 2 == 1
    rest = used.select(is_large & is_second)
    reports = used.select(is_large & ~is_second)
    halved = replace(protocol, scored=rest)
    return [
        _row("no reports", halved.score(folds)),
        _row("given the other half", halved.score(folds, reports)),
    ]


def _region(region: str) -> dict[str, pd.DataFrame]:
    own = recipes()[f"{region}-spatial-probit"]
    protocol = own.protocol
    rows = [
        _row(f"`{region}`, from {words}", protocol.score(own.folds, size=size))
        for size, words in _SIZES.items()
    ]
    ordered = protocol.fitted(_method("ordered-probit"), protocol.scored)
    rows.append(_row("an ordered probit, from magnitude", protocol.score(ordered)))
    for name in (f"{region}-beta-binomial", *RIVALS[region]):
        rows.append(_row(f"`{name}`", protocol.score(recipes()[name].folds)))
    title = f"{region}: {len(protocol.scored):,} points of {len(protocol.scored.events)} events"
    return {
        title: pd.DataFrame(rows).sort_values("Log score"),
        f"{region}, with reports": pd.DataFrame(_with_reports(protocol, own.folds)),
    }


def _world() -> dict[str, pd.DataFrame]:
    own = recipes()["world"]
    protocol = own.protocol
    data = own.data
    scored = {
        "`world`": protocol.score(own.folds),
        "a plain spatial probit, point sources": protocol.score(
            protocol.fitted(_method("spatial-probit", distance="epicentral", ellipses="none"), data)
        ),
        **{f"`{n}`": protocol.score(load_model(n)) for n in ("allen2012-rrup", "allen2012")},
    }
    rows = [
        {"Model": name, "All sets": each.means["log_score"], **each.by_set["log_score"]}
        for name, each in scored.items()
    ]
    damaging = protocol.sets.index[protocol.sets == "damaging"] if protocol.sets is not None else []
    calibration = [
        {"Model": name, "Sets": sets, **_ratios(part)}
        for name, each in scored.items()
        for sets, part in (("all", each), ("damaging", each.of_events(damaging)))
    ]
    return {
        f"world: {len(data):,} points of {len(data.events)} fields": pd.DataFrame(rows),
        "world, expected over observed sites": pd.DataFrame(calibration),
        "world, with reports": pd.DataFrame(_with_reports(protocol, own.folds)),
    }


def _held_out(fields: Observations, name: str) -> Scored:
    """By the model of the fold that lacks each event; any other event is in no fold's data."""
    if name == "allen2012":
        return protocols.by_event(fields).score(load_model(name))
    is_web = (fields.events["survey"] == "web").all()
    own = recipes()[{"auto": "world" if is_web else "italy-mw"}.get(name, name)]
    models = {**own.folds, -1: own.built}
    if name == "auto":
        mine = recipes()["italy-mw"].built
        models = {
            fold: Auto.of(
                {**automatic().members, "italy-mw": with_web_of(m, mine) if is_web else m}
            )
            for fold, m in models.items()
        }
    folds = own.protocol.folds.reindex(fields.events.index, fill_value=-1)
    return Protocol(fields, folds).score(models)


def _instrumental_italy() -> dict[str, pd.DataFrame]:
    web = datasets.italian_web_fields()
    strong = web.of_events(web.events.index[web.events["magnitude"] >= 5.5])
    groups = {
        "Surveys, 1905 to 1997": datasets.instrumental_italy(),
        "The survey of Norcia 2016": datasets.norcia(),
        "Web reports since 2000": web,
        "Those of M 5.5 or more": strong,
        "The same, forecast as surveys": replace(strong, events=strong.events.assign(survey="")),
    }
    rows = []
    names = "auto", "allen2012", "world", "italy-spatial-probit"
    for title, fields in groups.items():
        means = {name: _held_out(fields, name).by_field.mean() for name in names}
        cells = {f"`{k}`": f"{m['log_score']:.2f}, {m['error']:+.2f}" for k, m in means.items()}
        rows.append({"Earthquakes": title, "Events": len(fields.events), **cells})
    errors = {name: _held_out(strong, name).by_field["error"] for name in names}
    each = [
        {
            "Earthquake": " ".join(filter(None, (event.name, event.date))),
            "M": f"{event.magnitude:.1f}",
            **{f"`{name}`": f"{errors[name][event.Index]:+.1f}" for name in names},
        }
        for event in strong.events.sort_values("date").itertuples()
    ]
    return {
        "Italy from instrumental Mw: log score and mean error, by event": pd.DataFrame(rows),
        "The mean error on each of the stronger web fields": pd.DataFrame(each),
    }


def _eras() -> dict[str, pd.DataFrame]:
    """What is left of `world`'s error on surveys, by when and where they were made."""
    own = recipes()["world"]
    events = own.data.events
    sets = datasets.world_sets().reindex(own.data.events.index)
    errors = own.protocol.score(own.folds).by_field["error"]
    is_survey = (sets == "damaging") & (events["survey"] == "field")
    asia = protocols.regional("central-asia").score(own.model).by_field["error"]
    groups = {
        "Damaging, before 2000, MMI": errors[events.index[is_survey & (events["year"] < 2000)]],
        "Damaging, since 2000, MMI": errors[events.index[is_survey & (events["year"] >= 2000)]],
        "Italy, before 2000, MCS": _held_out(datasets.instrumental_italy(), "world").by_field[
            "error"
        ],
        "Central Asia, MSK-64 and MLH": asia,
    }
    rows = [
        {"Surveys": name, "Events": len(e), "Mean error": f"{e.mean():+.2f} ± {e.sem():.2f}"}
        for name, e in groups.items()
    ]
    return {"`world` by era and scale, with standard errors": pd.DataFrame(rows)}


def tables() -> dict[str, pd.DataFrame]:
    return {
        **destructive.tables(),
        **tectonics.tables(),
        **_world(),
        **_instrumental_italy(),
        **_eras(),
        **_region("italy"),
        **_region("central-asia"),
    }
