"""The study of Zonno et al. (2009), from the fields through to their Table 3."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
from datasets import data_folder, region_observations
from isoseist.core import (
    BetaBinomialSettings,
    ClassSettings,
    InputError,
    ValidationSettings,
    classify,
    compare,
    fit_beta_binomial,
)
from isoseist.core.intensity import parse_intensity

# Log score, odds and discrepancy for Colfiorito, by class.
TABLE_3 = {
    "predictive": {
        "A": (1.452, 0.177, 0.667),
        "B": (1.508, 0.293, 0.769),
        "C": (1.613, 0.408, 0.838),
    },
    "smoothed": {
        "A": (1.513, 0.295, 0.634),
        "B": (1.542, 0.348, 0.604),
        "C": (1.728, 0.583, 0.722),
    },
}
AS_IN_THE_PAPER = BetaBinomialSettings(
    prior="other-i0", smoother="power", half_degrees="floor", max_distance_km=250.0, weights="equal"
)


def tables() -> dict[str, pd.DataFrame]:
    italy = region_observations("italy")
    listed = pd.read_csv(data_folder() / "italy/zonno2009.csv", dtype=str)
    listed = listed.dropna(subset=["event_id"]).set_index("event_id")
    fields = italy.of_events(listed.index)
    fields = replace(fields, events=fields.events.assign(i0=listed["i0"].map(parse_intensity)))
    result = classify(fields, ClassSettings(5))
    ours = pd.Series(result.letters, result.summaries.event_ids).replace("", "none")
    theirs = listed["paper_class"].where(listed["paper_class"].isin(list("ABC")), "none")
    classes = pd.crosstab(theirs.rename("Paper's class"), "ours " + ours).reset_index()

    field = italy.of_events(["42856"]).rated()
    field = replace(field, events=field.events.assign(lat=43.02, lon=12.879, i0=9.0))
    field = field.select(field.points["intensity"] >= 4)
    rows = []
    for origin, letters in (("paper's", theirs), ("ours", ours)):
        for letter in "ABC":
            members = fields.of_events(letters.index[letters == letter])
            row = {
                "Members": origin,
                "Class": letter,
                "Fields": len(members.events),
                "Prior": "other I0",
            }
            try:
                model = fit_beta_binomial(members, AS_IN_THE_PAPER).model
            except InputError:  # all its sites at I0 lie in one bin
                model = fit_beta_binomial(members, replace(AS_IN_THE_PAPER, prior="uniform")).model
                row["Prior"] = "uniform"
            for forecast, published in TABLE_3.items():
                settings = ValidationSettings(within_km=150.0, scoring="paper")
                points = compare(field, {"": model.varied(forecast=forecast)}, settings).best.points
                scores = points[["log_score", "odds", "discrepancy"]].mean()
                row[forecast] = " / ".join(f"{score:.3f}" for score in scores)
                row[f"{forecast}, published"] = " / ".join(
                    f"{score:.3f}" for score in published[letter]
                )
            rows.append(row)
    return {
        "The 52 fields, cut into 5 groups": result.combinations,
        "Classes": classes,
        "Colfiorito: log score / odds / discrepancy": pd.DataFrame(rows),
    }
