"""Settings declared once, from which flags, dialog rows and Processing parameters are made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ..support.errors import InputError, check_choice, check_number
from ..support.messages import as_message, labels


@dataclass(frozen=True)
class Option:
    """How one setting is asked for. A number whose default is None may be left out."""

    kind: type
    default: Any
    label: str
    help: str
    choices: Mapping[str, str] | None = None
    low: float = 0.0
    high: float = 1e9
    unit: str = ""
    advanced: bool = False

    def check(self, value: Any) -> None:
        if value is None and self.default is None:
            return
        if self.choices is not None:
            check_choice(self.label, value, self.choices)
        elif self.kind in (int, float):
            check_number(self.label, value, self.low, self.high, self.unit)
            if self.kind is int and not isinstance(value, int):
                raise InputError(
                    "{label} {value} must be a whole number.", label=self.label, value=value
                )
        elif not isinstance(value, self.kind):
            raise InputError(
                '{label} "{value}" must be of the type {kind}.',
                label=self.label,
                value=value,
                kind=self.kind.__name__,
            )


def option(default: Any, label: str, help: str, kind: type | None = None, **details: Any) -> Any:
    """A field of a `Settings` dataclass. Its label, help, unit and choices become messages."""
    if "choices" in details:
        details["choices"] = labels(details["choices"])
    if "unit" in details:
        details["unit"] = as_message(details["unit"])
    declared = Option(
        kind or type(default), default, as_message(label), as_message(help), **details
    )
    return field(default=default, metadata={"option": declared})


@dataclass(frozen=True, eq=False, repr=False)
class Settings:
    """A frozen dataclass whose `option` fields are checked when it is made.

    Subclasses inherit how to compare and print themselves.
    Having Python write those methods for each would slow the start of QGIS.
    """

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(getattr(self, each.name) for each in fields(self)))

    def __repr__(self) -> str:
        values = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self))
        return f"{type(self).__name__}({', '.join(values)})"

    def __post_init__(self) -> None:
        for name, declared in self.options().items():
            declared.check(getattr(self, name))

    @classmethod
    def options(cls) -> dict[str, Option]:
        return {f.name: f.metadata["option"] for f in fields(cls) if "option" in f.metadata}
