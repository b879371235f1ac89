"""`weber scenarios` and `weber check`."""

from pathlib import Path
from typing import Annotated

import typer

from weber_cli.options import Force, ScenarioSource, Settings, overrides_from
from weber_cli.printing import print_table, print_warnings


def scenarios(
    name: Annotated[str | None, typer.Argument(help="Copy this one out, to edit.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the copy goes.")] = Path(),
    force: Force = False,
) -> None:
    """List the shipped scenarios, or copy one out with the files it needs."""
    from particles.scenario import copy_shipped, shipped_titles

    if name is None:
        rows = [{"Name": name, "Title": title} for name, title in shipped_titles().items()]
        print_table(rows, headings=False)
        print("\nRun one with: weber run NAME. Copy one out to edit with: weber scenarios NAME")
        return
    for path in copy_shipped(name, out, force=force):
        print(f"Wrote {path}")


def check(scenario: ScenarioSource, settings: Settings = None) -> None:
    """Validate a scenario, and show its memory, disk and warnings."""
    from particles import load_scenario
    from particles.host import available_cores, free_disk, free_memory, in_units
    from particles.scenario import advise, budget_of, check_affordable, frame_count, resolve

    setup, threads = resolve(load_scenario(scenario, overrides_from(settings))), available_cores()
    check_affordable(setup, threads, Path())
    loaded, lattice = setup.scenario, setup.lattice
    notes, budget = advise(setup), budget_of(setup, threads)
    shape, memory = " × ".join(map(str, lattice.shape)), budget.memory(on_disk=True)
    facts = {
        "Engine": loaded.engine,
        "Lattice": f"{loaded.lattice.geometry}, {shape}, z = {lattice.z}",
        "Agents": f"{sum(setup.start.totals):,.0f}",
        "Ticks": f"{loaded.ticks:,}, in {frame_count(loaded):,} frames",
        "Memory": f"about {in_units(memory)}, of {in_units(free_memory())} free",
        "Disk": f"{in_units(budget.disk)} uncompressed, of {in_units(free_disk(Path()))} free",
    }
    print(f"{scenario} is valid.")
    print_table([{"": name, " ": value} for name, value in facts.items()], headings=False)
    print_warnings(notes)
