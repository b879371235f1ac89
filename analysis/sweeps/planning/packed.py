"""A scenario as it travels to a worker, and the digest by which a folder knows it again."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from analysis.sweeps.planning.varied import canonical
from particles import InputError, Scenario
from particles.scenario import KeyTable, pack

# The keys that a digest always holds, for each table or kind of field. Never add to them: a later
# key counts only where it is not at its default, so that the digests in stored sweeps stay true.
_FIRST_KEYS = {
    "scenario": "title seed engine repeat lattice initial attractor species phase record sweep",
    "lattice": "geometry shape boundary mask disc edges",
    "attractor": "path weight density_weight",
    "species": "name agents share initial D gamma weights",
    "phase": "ticks D gamma senses rule response exponent power threshold ceiling capacity radius "
    "delay",
    "record": "every tracks transitions",
    "uniform": "kind agents mean",
    "random": "kind agents low high",
    "noise": "kind agents sigma mean rms floor",
    "gaussian": "kind agents sigma peak background center",
    "discs": "kind agents radius value background centers",
    "sine": "kind agents mean amplitude cycles",
    "point": "kind agents value at",
    "file": "kind agents path",
}


@dataclass(frozen=True)
class PackedScenario:
    """The keys as JSON, less the seed, and the input files: all that a worker needs."""

    keys: str
    files: dict[str, bytes] = field(repr=False)
    digest: str


def packed(scenario: Scenario, contents: dict[bytes, bytes]) -> PackedScenario:
    """`contents` holds each file once, by its hash, however many points use it."""
    scenario = scenario.model_copy(update={"seed": None, "sweep": None})
    try:
        data, files = pack(scenario)
    except OSError as error:
        raise InputError(f"{error.filename} cannot be read: {error.strerror}") from None
    digest = hashlib.sha256(canonical(_counted(scenario, data, "scenario")).encode())
    for name, content in files.items():
        fingerprint = hashlib.sha256(content).digest()
        files[name] = contents.setdefault(fingerprint, content)
        digest.update(fingerprint)
    return PackedScenario(json.dumps(data), files, digest.hexdigest())


def _counted(value: object, data: Any, name: str) -> Any:
    """`data`, which is `value` as JSON, with only the keys that count towards a digest."""
    if isinstance(value, tuple):
        return [_counted(*pair, name) for pair in zip(value, data, strict=True)]
    if not isinstance(value, KeyTable):
        return data
    first = _FIRST_KEYS.get(data.get("kind", name), "").split()
    keys = [key for key in first if key in data] + value.changed(*data)
    return {key: _counted(getattr(value, key), data[key], key) for key in keys}
