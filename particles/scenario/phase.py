"""A `[[phase]]` table: some ticks under one law."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from particles import limits
from particles.kernels.responses import RESPONSES
from particles.scenario.key_table import (
    KeyTable,
    Natural,
    NonNegative,
    Number,
    Positive,
    Whole,
    folded,
    one_of,
)
from particles.scenario.sensed_tables import AttractorInPhase, SignalInPhase

CUSTOM = "custom"
_SHAPE_KEYS = tuple(sorted({one.shape_key for one in RESPONSES.values() if one.shape_key}))
_RESPONSE_KEYS = ("gamma", "response", *_SHAPE_KEYS, "threshold", "ceiling", "capacity")


class Rates(KeyTable):
    """A species' own D and γ."""

    D: NonNegative | None = None
    gamma: Number | None = None

    @property
    def given(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in self.changed("D", "gamma")}


class Phase(KeyTable):
    ticks: Annotated[Natural, Field(le=limits.TICKS)]
    D: NonNegative = 0.0
    gamma: Number = 0.0
    senses: Annotated[str, one_of(["density", "landscape"])] = "density"
    rule: Annotated[str, one_of(["weber", "exchange"])] = "weber"
    response: Annotated[str, one_of([*RESPONSES, CUSTOM])] = "linear"
    exponent: NonNegative = 1.0
    power: Positive = 1.0
    threshold: NonNegative = 0.0
    ceiling: Positive | None = None
    capacity: Positive | None = None
    radius: NonNegative = 0.0
    delay: Annotated[Whole, Field(le=limits.DELAY)] = 0
    species: dict[str, Rates] | None = None
    attractor: AttractorInPhase | None = None
    signal: SignalInPhase | None = None

    @classmethod
    def _with_implied(cls, values: dict[str, Any]) -> dict[str, Any]:
        return (
            {"senses": "landscape"} | values if folded(values.get("rule")) == "exchange" else values
        )

    @model_validator(mode="after")
    def _every_key_has_a_meaning(self) -> Self:
        if self.rule == "exchange":
            for key in self.changed(*_RESPONSE_KEYS):
                raise ValueError(f"{key} means nothing under the exchange rule: remove it")
            for name, rates in (self.species or {}).items():
                if rates.gamma:
                    raise ValueError(f"species.{name}.gamma means nothing under the exchange rule")
            if self.senses != "landscape":
                raise ValueError(
                    'the exchange rule keeps a fixed landscape: set senses = "landscape"'
                )
        used = RESPONSES[self.response].shape_key if self.response in RESPONSES else None
        for key in self.changed(*_SHAPE_KEYS):
            if key != used:
                raise ValueError(f"{key} means nothing to the {self.response} response: remove it")
        return self

    @property
    def is_crowded(self) -> bool:
        return self.ceiling is not None or self.capacity is not None

    @property
    def is_fixed(self) -> bool:
        """Whether the move probabilities stand still, so that agents are independent."""
        return self.senses == "landscape" and not self.is_crowded
