"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

ScenarioSource = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, a shipped name or a run folder.")
]
RunFolder = Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder to write; by default, one in runs/.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in phase.0.gamma=0.04."),
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="The most threads to use; by default, all cores.")
]
Force = Annotated[bool, typer.Option("--force", help="Replace what we wrote there before.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Fit, but make no page or figures.")]


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    from particles import InputError

    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise InputError(f"{flag} {text}: write KEY=VALUE, as in phase.0.gamma=0.04")
    return key.strip(), value


def overrides_from(settings: list[str] | None) -> dict[str, Any]:
    from particles.scenario import parse_value

    pairs = (split_assignment(setting, "--set") for setting in settings or [])
    return {key: value if key.lower() == "title" else parse_value(value) for key, value in pairs}


def default_out(source: str | Path, suffix: str = "") -> Path:
    return Path("runs", Path(source).absolute().stem + suffix)
