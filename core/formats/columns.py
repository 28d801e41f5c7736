"""What the columns of a table mean, and what was taken for each role."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..settings import controls
from ..settings.reading import ROLES
from ..support.errors import InputError
from ..support.messages import Control, Message, joined, labels
from ..support.numerals import MISSING
from .roles.evidence import evidence_of
from .table import Table, cell_text

# The roles as they stand within a sentence.
ROLE_WORDS = labels(
    {
        "event_id": "event id",
        "lat": "latitude",
        "lon": "longitude",
        "intensity": "intensity",
        "place": "place",
        "scale": "intensity scale",
        "population": "population",
        "event_lat": "epicentre latitude",
        "event_lon": "epicentre longitude",
        "i0": "I0",
        "magnitude": "magnitude",
        "magnitude_type": "type of magnitude",
        "depth_km": "depth in km",
        "depth_m": "depth in m",
        "strike": "strike",
        "length_km": "rupture length in km",
        "dip": "dip",
        "dip_direction": "direction of dip",
        "top_km": "top of the rupture in km",
        "bottom_km": "bottom of the rupture in km",
        "mechanism": "mechanism",
        "rake": "rake",
        "rupture": "rupture file",
        "setting": "tectonic setting",
        "survey": "kind of survey",
        "responses": "number of responses",
        "event_type": "type of event",
        "name": "event name",
        "date": "date",
        "year": "year",
        "month": "month",
        "day": "day",
        "hour": "hour",
        "class": "class or type of building",
        "buildings": "number of buildings",
        "occupants": "occupants",
        "occupants_night": "occupants by night",
        "occupants_day": "occupants by day",
        "value": "value",
        "zone": "zone",
    }
)


class ColumnError(InputError):
    """A column is missing or ambiguous. `table` lets a dialog offer a choice."""

    def __init__(
        self, cause: str, remedy: str, /, *, table: Table, of_events: bool = False, **values: Any
    ) -> None:
        super().__init__(cause, remedy, **values)
        self.table = table
        self.of_events = of_events


class Columns:
    """Finds the column for each role of one table. The user's choices come before all else.

    Attributes:
        chosen: The user's choice of column for each role, spelled as the table has it.
        found: The column that has been taken for each role.
        helpers: The role of each further column that is read, such as a second magnitude.
    """

    def __init__(self, table: Table, chosen: Mapping[str, str], of_events: bool = False) -> None:
        self.table = table
        self.of_events = of_events
        self.evidence = evidence_of(table)
        self.found: dict[str, str] = {}
        self.helpers: dict[str, str] = {}
        self.notes: list[str] = []
        self._fixed = {role: name for role, name in table.roles.items() if name in table.columns}
        for role, name in chosen.items():
            if role not in ROLES:
                raise InputError(
                    '"{role}" is not a column role.',
                    "Use: {roles}.",
                    role=role,
                    roles=joined(ROLES),
                )
            self._fixed[role] = name and self._spelled(name)
        self.chosen = {role: self._fixed[role] for role in chosen}

        if self._fixed.get("date") == "" or (chosen.get("date") and "year" not in chosen):
            self._fixed = {**dict.fromkeys(("year", "month", "day"), ""), **self._fixed}

    def _spelled(self, name: str) -> str:
        names = self.table.columns
        matches = [n for n in names if n == name] or [n for n in names if n.lower() == name.lower()]
        if len(matches) != 1:
            raise ColumnError(
                '{file} has no column "{name}".',
                "It has: {columns}.",
                file=self.table.name,
                name=name,
                columns=listed(names),
                table=self.table,
                of_events=self.of_events,
            )
        return matches[0]

    def fixed(self, role: str) -> list[str]:
        """The column, if there is one, that the format or the user has named for a role."""
        return [self._fixed[role]] if self._fixed.get(role) else []

    def also_use(self, role: str, *names: str) -> None:
        """Record that those of these columns which the table has are read for `role`."""
        self.helpers.update({name: role for name in names if name in self.table.columns})

    def is_unwanted(self, role: str) -> bool:
        return self._fixed.get(role) == ""

    def ranked(self, key: str) -> dict[str, int]:
        """The free columns that can be `key`, each with its rank."""
        taken = {*self._fixed.values(), *self.found.values()}
        own = (name for name in self.evidence.columns_for(key) if name not in taken)
        return {name: self.evidence.ranks[name][key] for name in own}

    def candidates(self, key: str) -> list[str]:
        """The best of those. A filled column beats an empty one, and the role's own name wins."""
        ranks = self.ranked(key)
        if len(ranks) > 1:
            ranks = {name: rank for name, rank in ranks.items() if self.is_filled(name)} or ranks
        best = [name for name, rank in ranks.items() if rank == min(ranks.values())]
        return [key] if key == "event_id" and key in best else best

    def is_filled(self, name: str) -> bool:
        """Tell whether any cell of a column has something in it."""
        cells = self.table.cells[name]
        # The first rows nearly always settle it, and a long column is slow to sift.
        filled = (cell for part in (cells.iloc[:100], cells.iloc[100:]) for cell in part.dropna())
        return any(cell_text(cell).upper() not in MISSING for cell in filled)

    def ambiguity(self, role: str, names: list[str]) -> ColumnError:
        return ColumnError(
            "{file}: the columns {columns} could each be the {role}.",
            "Choose one ({control}).",
            file=self.table.name,
            columns=listed(names),
            role=ROLE_WORDS[role],
            control=self.control(role),
            table=self.table,
            of_events=self.of_events,
        )

    def check_no_doubt(self, role: str, name: str) -> None:
        if name in self.evidence.doubts:
            raise ColumnError(
                '{file}: the column "{name}" could be the {first} or the {second}.',
                "Say which ({control}).",
                file=self.table.name,
                name=name,
                first=ROLE_WORDS[role],
                second=ROLE_WORDS[other := self.evidence.doubts[name][1]],
                control=controls.columns(
                    self.of_events,
                    Message(
                        "{first} or {second}",
                        first=f"{role}={name}",
                        second=f"month={name}" if other == "month" else f"{role}=",
                    ),
                ),
                table=self.table,
                of_events=self.of_events,
            )

    def find(self, role: str, *keys: str) -> str | None:
        """The column for `role`, under the first of `keys` (or its own name) that has one."""
        name = self._fixed.get(role)
        if name is None:
            names = next(filter(None, map(self.candidates, keys or (role,))), [])
            # Of two columns for a label the first will do; a number must not be guessed.
            if len(names) > 1 and role not in ("place", "name"):
                raise self.ambiguity(role, names)
            name = names[0] if names else ""
            self.check_no_doubt(role, name)

        if name:
            self.found[role] = name
        return name or None

    @property
    def free(self) -> list[str]:
        """The columns that have been given no role so far."""
        return [name for name in self.table.columns if name not in self.found.values()]

    def require(self, role: str, *keys: str) -> str:
        name = self.find(role, *keys)
        if name is None:
            raise ColumnError(
                "{file}: no column is known as the {role}.",
                "Choose one ({control}) from: {columns}.",
                file=self.table.name,
                role=ROLE_WORDS[role],
                control=self.control(role),
                columns=listed(self.free),
                table=self.table,
                of_events=self.of_events,
            )
        return name

    def site_position(self) -> tuple[str, str]:
        """The columns of the sites' latitude and longitude."""
        return self.require("lat", "site_lat", "lat"), self.require("lon", "site_lon", "lon")

    def control(self, role: str) -> Control:
        return controls.columns(self.of_events, f"{role}=NAME")

    def has(self, role: str, *keys: str) -> bool:
        if role in self._fixed:
            return bool(self._fixed[role])
        return any(map(self.candidates, keys or (role,)))

    @property
    def taken(self) -> dict[str, str]:
        """The column of each role that has one with anything in it."""
        return {role: name for role, name in self.found.items() if self.is_filled(name)}

    def remarks(self) -> list[str]:
        """What was noted while reading, and which columns were not what their names say."""
        passed_over = [
            Message(
                '{file}: "{name}" stands beside the axes of an error ellipse, and is not taken for '
                "a fault. To use it, name it ({control}).",
                file=self.table.name,
                name=name,
                control=controls.columns(self.of_events, f"{role}={name}"),
            )
            for name, role in self.evidence.passed_over.items()
            if name not in self.found.values()
        ]
        return [*self.notes, *passed_over]


def listed(names: list[str], most: int = 40) -> str:
    """Return the first names of some columns, each in quotes."""
    quoted = [f'"{name[:40]}"' for name in names[:most]] + ["..."] * (len(names) > most)
    return ", ".join(quoted) or Message("none is left")
