"""Describe the public interface of whichever weber-particles is imported.

`interface.json` is what this prints for release 0.1.0. It is never made again from later code.
"""

import dataclasses
import inspect
import json

import typer

import analysis
import particles
from weber_cli.app import app

_KINDS = ("uniform", "random", "noise", "gaussian", "discs", "sine", "point")
_PLAIN = {"lattice": {"shape": [32, 32]}, "initial": {"kind": "uniform"}, "phase": [{"ticks": 1}]}
# Classes that users receive, and whose constructors they have no way to call.
_ONLY_RETURNED = ("Inference", "Scenario")


def exported():
    modules = (particles, analysis)
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}


def members():
    """The bases, fields, properties and methods of each class."""
    classes = {name: value for name, value in exported().items() if inspect.isclass(value)}
    return {
        name: {
            "bases": [base.__name__ for base in cls.__mro__ if base.__module__ == "builtins"],
            "members": _members(cls),
        }
        for name, cls in classes.items()
    }


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith(("particles", "analysis"))]
    names = {name for base in ours for name in vars(base)}
    names |= set(getattr(cls, "model_fields", ()))
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def signatures():
    callables = {}
    for name, value in exported().items():
        if not inspect.isclass(value):
            callables[name] = value
        elif not issubclass(value, Exception):
            if value.__name__ not in _ONLY_RETURNED:
                callables[name] = value
            found = {member: inspect.getattr_static(value, member, 0) for member in _members(value)}
            callables |= {f"{name}.{k}": v for k, v in found.items() if inspect.isfunction(v)}
    return {name: _arguments(function) for name, function in callables.items()}


def _arguments(function):
    arguments = {}
    for position, one in enumerate(inspect.signature(function).parameters.values()):
        facts = arguments["**" if one.kind is one.VAR_KEYWORD else one.name] = {}
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            facts["position"] = position
        if one.default is not one.empty:
            facts["default"] = _literal(one.default)
    return arguments


def _literal(value):
    return type(value).__name__ if dataclasses.is_dataclass(value) else repr(value)


def commands():
    group = typer.main.get_command(app)
    return {name: _flags(command) for name, command in group.commands.items()}


def _flags(command):
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    flags = {}
    for one in command.params:
        facts = {} if one.required else {"default": str(one.default)}
        if one in arguments:
            flags[f"argument {arguments.index(one)}"] = facts
        else:
            facts["takes a value"] = not one.is_flag
            if one.multiple:
                facts["repeats"] = True
            flags |= dict.fromkeys(one.opts, facts)
    return flags


def scenarios(field):
    """Every key of every table, with its default. `field` is the path of any field's file."""
    tables = {kind: {"initial": {"kind": kind}} for kind in _KINDS}
    tables["file"] = {"initial": {"kind": "file", "path": field}, "lattice": {}}
    tables["the other tables"] = {
        "attractor": {"path": field},
        "species": [{"name": "ants"}],
        "sweep": {},
    }
    dumps = {
        name: particles.Scenario.model_validate(_PLAIN | keys).model_dump(mode="json")
        for name, keys in tables.items()
    }
    return json.loads(json.dumps(dumps).replace(json.dumps(str(field)), '"FIELD"'))


def columns():
    """The columns of each table that a public function returns, and the keys of a fit."""
    keys = {"seed": 1, "lattice": {"shape": [8, 8]}, "record": {"every": 1, "tracks": 20}}
    keys["initial"] = {"kind": "sine", "mean": 100, "amplitude": 50}
    keys["phase"] = [{"ticks": 6, "D": 0.05, "gamma": 0.05, "senses": "landscape"}]
    run = particles.simulate(particles.Scenario.model_validate(keys))
    keys["phase"] = [{"ticks": 6, "D": 0.05}]
    waves = particles.simulate(particles.Scenario.model_validate(keys))
    tables = {
        "transitions": run.transitions,
        "tracks": run.tracks,
        "provenance": run.provenance,
        "fit_weber": analysis.fit_weber(run.transitions).to_dict(),
        "transition_matrix": analysis.transition_matrix(run.transitions),
        "slope_by_density": analysis.slope_by_density(run.transitions),
        "pool_transitions": analysis.pool_transitions([run.transitions] * 2),
        "compare_meanfield": analysis.compare_meanfield(run, replicates=3),
        "mean_squared_displacement": analysis.mean_squared_displacement(run),
        "mean_step": analysis.mean_step(run),
        "stable_histogram": analysis.stable_histogram(run),
        "restoration_error": analysis.restoration_error(run),
        "amplitude_spectrum": analysis.amplitude_spectrum(run.density[-1]),
        "mode_growth": analysis.mode_growth(waves),
        "net_flux": analysis.net_flux(run.scenario),
        "read_tracks": analysis.read_tracks(run.tracks),
    }
    return {name: list(table) for name, table in tables.items()}


if __name__ == "__main__":
    import sys

    parts = {"classes": members(), "signatures": signatures(), "commands": commands()}
    print(json.dumps(parts | {"scenarios": scenarios(sys.argv[1]), "columns": columns()}, indent=1))
