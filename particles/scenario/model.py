"""The scenario: everything that decides a run."""

from typing import Self

from pydantic import PrivateAttr, model_validator

from particles.lattice import Lattice
from particles.scenario.consistency import check_consistency
from particles.scenario.geometry import GEOMETRIES
from particles.scenario.initial import File
from particles.scenario.inputs import Inputs
from particles.scenario.keys import ScenarioKeys
from particles.scenario.species import populations_of


class Scenario(ScenarioKeys):
    """A validated, frozen scenario, with the keys of the file; see docs/scenarios.md."""

    _inputs: Inputs = PrivateAttr(default_factory=Inputs)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistency(self, build_lattice(self))
        return self


def inputs_of(scenario: Scenario) -> Inputs:
    return scenario._inputs


def build_lattice(scenario: Scenario) -> Lattice:
    table, inputs = scenario.lattice, inputs_of(scenario)
    populations = populations_of(scenario.species, scenario.initial)
    files = [one.initial.path for one in populations if isinstance(one.initial, File)]
    field_shape = inputs.grid(files[0]).shape if files and table.shape is None else None
    return GEOMETRIES[table.geometry](table, field_shape, inputs)
