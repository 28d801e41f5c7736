"""Rebuild resources/models from the observations in $ISOSEIST_DATA and published coefficients."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from isoseist.core import (
    BetaBinomialSettings,
    Model,
    ModelInfo,
    Observations,
    fit_beta_binomial,
    read_observations,
    save_model,
)
from isoseist.core.about import RESOURCES
from isoseist.core.models.binomial_curves import BinomialCurves
from isoseist.core.models.info import I0Relation
from isoseist.core.models.smoothers import PowerLaw


def data_folder() -> Path:
    if not os.environ.get("ISOSEIST_DATA"):
        sys.exit("Set ISOSEIST_DATA to the folder that holds italy/ and central-asia/.")
    return Path(os.environ["ISOSEIST_DATA"])


def region_observations(region: str) -> Observations:
    folder = data_folder() / region
    return read_observations(folder / "observations.csv", folder / "events.csv")


def italy_info(name: str, title: str) -> ModelInfo:
    return ModelInfo(
        name,
        title,
        scale="MCS",
        source="Data: CFTI5Med, INGV (Guidoboni et al. 2018, 2019), CC BY 4.0.",
        region="Italy",
        magnitude_type="Mw",
        i0_relation=I0Relation(-4.106, 2.1241, "fitted on CPTI11; GNGTS 2014"),
    )


def central_asia_info(name: str, title: str) -> ModelInfo:
    return ModelInfo(
        name,
        title,
        scale="MSK-64",
        source="Data: Schwarz (2018), after Bindi et al. (2011).",
        region="Tien Shan and Pamir",
        magnitude_type="MLH",
    )


def etna() -> Model:
    """Azzaro et al. (2013), Tables 2 and 4 and page 152. The paper's Figure 2 implies the cap."""

    def curves(*coefficients: tuple[float, float]) -> dict[int, PowerLaw]:
        return {i0: PowerLaw("power", *pair, cap=0.98) for i0, pair in zip((7, 8, 9), coefficients)}

    info = ModelInfo(
        "etna",
        "Mount Etna (Azzaro et al. 2013)",
        scale="EMS-98",
        source="Azzaro et al. (2013), J. Volcanol. Geotherm. Res. 251, 149-157.",
        region="Mount Etna",
        bounds=(14.7, 37.45, 15.35, 37.95),
        i0_range=(7.0, 9.5),
        magnitude_type="ML",
        distance_range_km=(0.0, 25.0),
        i0_relation=I0Relation(0.17 / 0.56, 1 / 0.56, "ML; INGV's Etna catalogue"),
    )
    return BinomialCurves(
        info,
        point_curves=curves((0.686, 0.221), (0.679, 0.224), (0.727, 0.254)),
        rupture_curves=curves((0.772, 0.238), (0.589, 0.219), (0.728, 0.259)),
        lengths_km={7: 2.5, 8: 4.5, 9: 6.0},
        bin_km=1.0,
    )


def models() -> Iterator[Model]:
    yield etna()
    italy, central_asia = region_observations("italy"), region_observations("central-asia")
    yield fit_beta_binomial(
        italy,
        BetaBinomialSettings(max_distance_km=300.0),
        italy_info("italy-beta-binomial", "Italy, beta-binomial"),
    ).model
    yield fit_beta_binomial(
        central_asia,
        BetaBinomialSettings(),
        central_asia_info("central-asia-beta-binomial", "Central Asia, beta-binomial"),
    ).model


def main() -> None:
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else RESOURCES / "models"
    for model in models():
        save_model(model, target / f"{model.info.name}.json")
        print(f"{model.info.name}: {model.info.data() or 'published'}; {model.info.ranges()}")


if __name__ == "__main__":
    main()
