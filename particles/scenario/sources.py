"""Keys that name a file, or from Python hold an array."""

import os
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, SerializationInfo, ValidationInfo

from particles.files.held import Held, HeldEdges, HeldGrid, is_array


def _source(kind: Any, given: Any, info: ValidationInfo) -> Any:
    if isinstance(given, str | os.PathLike):
        folder = (info.context or {}).get("folder", Path())
        return Path(folder, Path(given).expanduser()).absolute()
    if isinstance(given, kind):
        return given
    if is_array(given) or (kind is HeldEdges and isinstance(given, Collection)):
        return kind(given)
    raise ValueError(f"should be a file's path in quotes, not {str(given)[:60]}")


def _dumped(source: Path | Held, info: SerializationInfo) -> Any:
    """As JSON, a source is the name that the context gives it, or else a path or nested lists."""
    if not info.mode_is_json():
        return source
    if info.context is not None and source in info.context:
        return info.context[source]
    return str(source) if isinstance(source, Path) else source.values.tolist()


_AS_DATA = PlainSerializer(_dumped)
GridSource = Annotated[Path | HeldGrid, PlainValidator(partial(_source, HeldGrid)), _AS_DATA]
EdgeSource = Annotated[Path | HeldEdges, PlainValidator(partial(_source, HeldEdges)), _AS_DATA]
