"""The model file, and the models that come with Isoseist."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from ..formats.versioned import check_format, damaged, read_json
from ..support.endings import MODEL, format_of
from ..support.errors import InputError
from ..support.files import write_json
from ..support.messages import Message, as_message, joined, restored, stored_messages
from .auto import Auto
from .base import Model
from .beta_binomial import BetaBinomial
from .beta_binomial.published_curves import BinomialCurves
from .beta_binomial.transferred import Transferred
from .blend import Blend
from .equations import Equation
from .info import ModelInfo
from .names import ALIASES, AUTO, RECOMMENDED, built_in_file, built_in_names
from .ordered_probit import OrderedProbit
from .shakemap import ShakeMap
from .spatial_probit import SpatialProbit
from .world.model import WorldProbit

FORMAT = "isoseist-model"
FORMAT_VERSION = 3
MODEL_CLASSES: dict[str, type[Model]] = {
    AUTO: Auto,
    "beta-binomial": BetaBinomial,
    "blend": Blend,
    "binomial-curves": BinomialCurves,
    "equation": Equation,
    "transfer": Transferred,
    "ordered-probit": OrderedProbit,
    "shakemap": ShakeMap,
    "spatial-probit": SpatialProbit,
    "world-probit": WorldProbit,
}


def model_to_json(model: Model) -> dict[str, Any]:
    """The texts of a built-in model are all the project's own, and need no `messages`."""
    messages = [] if is_built_in(model.info) else stored_messages(model.info.texts)
    parameters = model.parameters()
    if isinstance(model, (Auto, Blend)):
        parameters["members"] = {name: model_to_json(m) for name, m in model.members.items()}
    return {
        "format": FORMAT,
        "format_version": model.format_version,
        "method": model.method,
        "info": model.info.to_json(),
        "parameters": parameters,
        **({"messages": messages} if messages else {}),
    }


def model_from_json(content: Any, origin: str) -> Model:
    """The model in parsed JSON; `origin` names it in messages."""
    check_format(content, FORMAT, FORMAT_VERSION, origin, Message("model file"))
    with damaged(
        origin, Message("model file"), Message("Restore it from a copy, or fit the model again.")
    ):
        model_class = MODEL_CLASSES.get(content["method"])
        if model_class is None:
            raise InputError(
                'Its method, "{method}", is not known to this version.', method=content["method"]
            )
        info = ModelInfo.from_json(content["info"])
        stored = content.get("messages", ())
        info = info.with_texts(
            as_message if is_built_in(info) else lambda text: restored(text, stored)
        )
        parameters = content["parameters"]
        if model_class in (Auto, Blend):
            members = {k: model_from_json(m, origin) for k, m in parameters["members"].items()}
            parameters = {**parameters, "members": members}
        return model_class.from_parameters(info, parameters)


def is_built_in(info: ModelInfo) -> bool:
    """Or a scenario's copy of one. A user's model may have the same name, but has no title."""
    return bool(info.title) and info.name not in (AUTO, *ALIASES) and info.name in built_in_names()


def save_model(model: Model, path: str | Path) -> None:
    """Write a model as a file that `load_model` reads. An earlier file stays if that fails.

    Raises:
        InputError: If the path is that of another kind of file, or cannot be written.
    """
    format_of(path, MODEL)
    write_json(path, model_to_json(model))


@cache
def _built_in(name: str) -> Model:
    if name == AUTO:
        return Auto.of({member: _built_in(member) for member in RECOMMENDED})
    return _read(built_in_file(name))


def _read(path: Path) -> Model:
    content = read_json(path, Message("model file"))
    if isinstance(content, dict) and content.get("format") == "isoseist-scenario":
        content = content.get("model")
    return model_from_json(content, path.name)


def load_model(name: str | Path) -> Model:
    """Return a model.

    Args:
        name: One of `built_in_names`, or the path of a model file or of a `scenario.json`.

    Raises:
        InputError: If there is no such model, or its file is damaged or of a newer release.
    """
    if isinstance(name, str) and name in built_in_names():
        return _built_in(name)
    if not Path(name).exists():
        raise InputError(
            'Model "{name}" is neither a file nor a built-in model.',
            "Give a model file, or one of: {names}.",
            name=name,
            names=joined(built_in_names()),
        )
    return _read(Path(name))
