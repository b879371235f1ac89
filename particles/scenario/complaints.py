"""What pydantic refused, in the words of someone who writes a scenario file."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_MOST = 5
_SHOULD_BE = {
    "bool_type": "true or false",
    "dict_type": "a table of keys",
    "finite_number": "a finite number",
    "float_type": "a number",
    "greater_than": "greater than {gt:,}",
    "greater_than_equal": "greater than or equal to {ge:,}",
    "int_from_float": "a valid integer",
    "int_type": "a valid integer",
    "less_than": "less than {lt:,}",
    "less_than_equal": "less than or equal to {le:,}",
    "list_type": "a list in square brackets",
    "model_type": "a table of keys",
    "string_too_short": "some text",
    "string_type": "text in quotes",
    "tuple_type": "a list in square brackets",
}
_MENDS_FOR_TOO_MANY = {
    "phase": "To cycle through a few phases many times, use repeat",
    "species": "Merge those that behave alike",
}


def complaints(error: ValidationError) -> list[str]:
    # A list whose entries were refused is also reported as too short, which would mislead.
    problems = [one for one in error.errors() if one["type"] != "too_short"] or error.errors()
    return list(dict.fromkeys(map(_complaint, problems)))[:_MOST]


def _complaint(error: ErrorDetails) -> str:
    # pydantic names the branch of a union that it tried; users know only their own keys.
    parts = (str(part) for part in error["loc"])
    key = ".".join(part for part in parts if not re.search(r"[\[(]|^str$", part))
    return f"{key}: {_cause(key, error)}" if key else _cause(key, error)


def _cause(key: str, error: ErrorDetails) -> str:
    kind, facts = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return str(facts["error"])
    if kind == "missing":
        return "is missing: add it"
    if kind == "too_short":
        return "is empty: give at least one"
    if kind == "too_long":
        count = facts["actual_length"]
        given = "" if count is None else f"there are {count:,}, and "
        mend = _MENDS_FOR_TOO_MANY.get(key, "Remove some")
        return f"{given}at most {facts['max_length']:,} are allowed. {mend}"
    if kind == "tuple_type" and key in ("phase", "species"):
        return f"write [[{key}]], in double brackets"
    given = repr(error["input"]) if isinstance(error["input"], str) else str(error["input"])
    if kind not in _SHOULD_BE:
        return f"cannot be {given[:60]}"
    bounds = {k: int(v) if isinstance(v, float) and v.is_integer() else v for k, v in facts.items()}
    return f"should be {_SHOULD_BE[kind].format(**bounds)}, not {given[:60]}"
