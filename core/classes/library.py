"""A set of classes to learn from: a model and a decay profile for each, and their tree."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np

from ..formats.versioned import check_format, damaged, read_json
from ..models.beta_binomial import BetaBinomial
from ..models.beta_binomial.fit import fit_beta_binomial
from ..models.beta_binomial.smoothers import SmootherError
from ..models.info import ModelInfo
from ..models.model_file import load_model, save_model
from ..observations import Observations
from ..settings.fitting import BetaBinomialSettings
from ..support.about import RESOURCES
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.files import write_json
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from ..support.result_folder import ResultFolder
from ..support.staging import Staging
from .classification import Classification
from .tree import Node, Tree

FORMAT = "isoseist-classes"
FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class ClassLibrary:
    """By class letter. A profile is the class's median distance at each decay."""

    name: str
    models: dict[str, BetaBinomial]
    profiles: dict[str, FloatArray]
    tree: Tree
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        classification: Classification,
        info: ModelInfo,
        settings: BetaBinomialSettings | None = None,
        progress: Progress = SILENT,
    ) -> ClassLibrary:
        """Fit each class, with the prior of each I0 from the class's other fields."""
        if classification.tree is None:
            raise InputError("Every field stands alone, so there is no class.", "Ask for fewer.")
        settings = settings or BetaBinomialSettings(prior="other-i0")
        models = {}
        notes = []
        for number, letter in enumerate(classification.classes):
            progress(number / len(classification.classes))
            title = Message("{model}, class {letter}", model=info.title or info.name, letter=letter)
            own = replace(info, name=f"{info.name}-{letter.lower()}", title=title)
            members = classification.members(letter)
            models[letter] = class_model(members, settings, own)
            if models[letter].settings.prior != settings.prior:
                notes.append(
                    Message(
                        "Class {letter} has a uniform prior: its other fields give none.",
                        letter=letter,
                    )
                )
        profiles = {letter: classification.profile(letter) for letter in models}
        return cls(info.name, models, profiles, classification.tree, tuple(notes))

    def to_json(self) -> dict[str, Any]:
        """The models are named here, and stored in files of their own."""
        classes = {
            letter: {
                "model": model.info.name,
                "profile": [None if np.isnan(km) else round(km, 2) for km in self.profiles[letter]],
            }
            for letter, model in self.models.items()
        }
        about = {"format": FORMAT, "format_version": FORMAT_VERSION, "name": self.name}
        return {**about, "classes": classes, "tree": asdict(self.tree)}

    def save(self, folder: Path, overwrite: bool = False) -> list[Path]:
        """Write `classes.json` and a model file for each class; return the model files."""
        result = classes_folder(folder, overwrite)
        with Staging(folder) as staging:
            for letter, model in self.models.items():
                save_model(model, staging.path / _file_name(letter))
            write_json(staging.path / "classes.json", self.to_json())
            result.commit(staging)
        return [folder / _file_name(letter) for letter in self.models]


def class_model(
    members: Observations, settings: BetaBinomialSettings, info: ModelInfo
) -> BetaBinomial:
    """With a uniform prior if the class's other fields give none."""
    try:
        return fit_beta_binomial(members, settings, info).model
    except SmootherError:
        return fit_beta_binomial(members, replace(settings, prior="uniform"), info).model


def classes_folder(path: Path, overwrite: bool = False) -> ResultFolder:
    models = [_file_name(letter) for letter in ascii_lowercase]
    return ResultFolder(Path(path), "classes", ("classes.json",), models, overwrite=overwrite)


def _file_name(letter: str) -> str:
    return f"class-{letter.lower()}.json"


def load_library(name: str) -> ClassLibrary:
    """Return some attenuation classes, each with its model.

    Args:
        name: "italy" for the built-in ones, or else a `classes.json` or its folder.

    Raises:
        InputError: If the file is missing or damaged.
    """
    if name == "italy":
        return _italy()
    return _read(Path(name) / "classes.json" if Path(name).is_dir() else Path(name), False)


@lru_cache(maxsize=1)
def _italy() -> ClassLibrary:
    return _read(RESOURCES / "classes" / "italy.json", True)


def _read(path: Path, is_built_in: bool) -> ClassLibrary:
    content = read_json(path, Message("file of classes"))
    check_format(content, FORMAT, FORMAT_VERSION, str(path), Message("file of classes"))
    with damaged(str(path), Message("file of classes"), Message("Classify the fields again.")):
        models = {}
        profiles = {}
        tree = content["tree"]
        for letter, entry in content["classes"].items():
            model = load_model(
                entry["model"] if is_built_in else path.with_name(_file_name(letter))
            )
            if not isinstance(model, BetaBinomial):
                raise InputError("Class {letter} has no beta-binomial model.", letter=letter)
            models[letter] = model
            profiles[letter] = np.array(entry["profile"], dtype=float)
        root = Node.from_json(tree["root"], tree["decays"])
        return ClassLibrary(content["name"], models, profiles, Tree(**{**tree, "root": root}))
