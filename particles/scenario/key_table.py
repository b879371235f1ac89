"""What every table of a scenario shares: frozen, strict about keys, easy about letter case."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)


def _number(value: object) -> object:
    if isinstance(value, bool | np.bool_ | str):
        raise ValueError(f"should be a number, not {value!r}")
    return value.item() if isinstance(value, np.generic) else value


def _whole(value: object) -> object:
    value = _number(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def folded(value: object) -> object:
    """A word as it is compared: trimmed, in lower case."""
    return value.strip().lower() if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number)]
NonNegative = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(_whole), Field(ge=0)]
Natural = Annotated[int, BeforeValidator(_whole), Field(ge=1)]
Share = Annotated[NonNegative, Field(le=1)]
# An array under any other key is a list of numbers.
_FIELD_KEYS = ("initial", "attractor", "path", "mask", "edges")


def suggestion(word: object, valid: Iterable[str]) -> str:
    """The nearest valid word, and the rest, as the end of an error message."""
    by_fold = {name.lower(): name for name in valid}
    nearest = difflib.get_close_matches(str(word).lower(), by_fold, n=1, cutoff=0.5)
    guess = f"Did you mean '{by_fold[nearest[0]]}'? " if nearest else ""
    return f"{guess}Choose from: {', '.join(by_fold.values())}"


def choose(value: object, names: Iterable[str]) -> str:
    """The one of `names` that `value` spells, in any case."""
    if folded(value) not in tuple(names):
        raise ValueError(f"{value!r} is unknown. {suggestion(value, names)}")
    return str(folded(value))


def one_of(names: Iterable[str]) -> BeforeValidator:
    return BeforeValidator(lambda value: choose(value, names))


class KeyTable(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        names = {name.lower(): name for name in cls.model_fields}
        values: dict[str, Any] = {}
        for key, value in given.items():
            name = names.get(str(folded(key)))
            if name is None:
                raise ValueError(f"unknown key '{key}'. {suggestion(key, cls.model_fields)}")
            if name in values:
                raise ValueError(f"'{name}' is given twice, in different letter case")
            is_list = isinstance(value, np.ndarray) and name not in _FIELD_KEYS
            values[name] = value.tolist() if is_list else value
        return cls._with_implied(values)

    @classmethod
    def _with_implied(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Add defaults that depend on other keys."""
        return values

    def changed(self, *keys: str) -> list[str]:
        """Those of `keys` that differ from their defaults."""
        fields = type(self).model_fields
        return [key for key in keys if getattr(self, key) != fields[key].default]
