"""What is known of the columns of one table."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class RoleEvidence:
    """`ranks` has, by column, each key that it can be, and how well; 0 is best.

    `doubts` has the two things that a column could equally be. `passed_over` has the role that
    a column's name claims and its neighbours deny.
    """

    ranks: dict[str, dict[str, int]]
    doubts: dict[str, tuple[str, str]] = field(default_factory=dict)
    passed_over: dict[str, str] = field(default_factory=dict)

    def columns_for(self, key: str) -> list[str]:
        return [name for name, ranks in self.ranks.items() if key in ranks]


Evidence = RoleEvidence  # the name under which it was released
