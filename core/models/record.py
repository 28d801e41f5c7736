"""How a model has forecast earthquakes that it was not fitted to."""

from __future__ import annotations

from dataclasses import dataclass

from ..support.errors import InputError, check_number
from ..support.messages import Message, count, decimal, joined, sentences


@dataclass(frozen=True)
class TrackRecord:
    """`data` says what was forecast, and from what.

    `mean_error` is forecast less observed, in degrees. `ratios` are of expected to observed sites
    at VI or more to IX or more, or None where too few were observed.
    """

    data: str
    events: int
    points: int
    log_score: float
    mean_error: float
    ratios: tuple[float | None, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "ratios", tuple(self.ratios))
        numbers = self.events, self.points, self.log_score, self.mean_error, *self.ratios
        for number in numbers:
            check_number("A number of the model", number or 0, -12, 1e12)
        if not isinstance(self.data, str) or len(self.ratios) != 4:
            raise InputError("The model's record is not in order.")

    @property
    def brief(self) -> Message:
        error = round(self.mean_error, 1) or 0.0  # and not -0.0
        return Message(
            "Record on {data} ({events}): log score {score:.2f}, mean error {error} degrees.",
            data=self.data,
            events=count(self.events, "event"),
            score=self.log_score,
            error=joined(["+" * (error > 0), decimal(error, ".1f")], ""),
        )

    @property
    def description(self) -> Message:
        known = {k: r for k, r in zip(("VI", "VII", "VIII", "IX"), self.ratios) if r is not None}
        if not known:
            return self.brief
        calibration = Message(
            "Sites expected for each one seen: {ratios}.",
            ratios=joined(
                sentences(degree, decimal(ratio, ".2f")) for degree, ratio in known.items()
            ),
        )
        return sentences(self.brief, calibration)


Record = TrackRecord  # the name under which it was released
