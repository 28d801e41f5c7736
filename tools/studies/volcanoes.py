"""Transfer to Etna and Ischia, scored by leaving out one earthquake at a time.

The classes and the Italian models are rebuilt without the volcano's own fields.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import pandas as pd
from datasets import region_observations, volcano
from isoseist.core import FitRequest, ValidationSettings, compare, fit_model, load_model
from isoseist.core.fitting import refit
from isoseist.core.support.progress import SILENT
from recipes import italian_classes


def tables() -> dict[str, pd.DataFrame]:
    found = {}
    italy = region_observations("italy")
    for name in ("etna", "ischia"):
        local = volcano(name)
        others = italy.of_events(italy.events.index.difference(local.events.index))
        with tempfile.TemporaryDirectory() as folder:
            classes = italian_classes(others)
            classes.save(Path(folder))
            request = FitRequest("transfer", {"library": folder})
            model = fit_model(local, request).model
            candidates = {
                "transferred": request,
                f"class {model.letter}, unscaled": classes.models[model.letter],
                "uniform prior": FitRequest(settings={"bin_km": model.settings.bin_km}),
                "spatial probit of the local data": FitRequest("spatial-probit"),
                **{
                    own: refit(load_model(own), others, SILENT)
                    for own in ("italy-beta-binomial", "italy")
                },
                "etna": load_model("etna"),
            }
            ranking = compare(
                local, candidates, ValidationSettings(folds=len(local.events))
            ).ranking
        title = f"{name}: {model.info.data()}; class {model.letter}, k = {model.k:g}"
        found[title] = ranking[["model", "log_score", "discrepancy", "behind_low", "behind_high"]]
    return found
