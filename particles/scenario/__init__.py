"""From a file or a dict to checked keys, and to the one frozen setup of a run."""

from particles.scenario.advice import advise, rounding_warnings
from particles.scenario.budget import budget_of, check_affordable
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.scenario.frames import frame_count
from particles.scenario.initial import KINDS, Gaussian, Point, Random, Sine
from particles.scenario.key_table import KeyTable, folded, suggestion
from particles.scenario.keys import Record, Sweep
from particles.scenario.laws import law_of
from particles.scenario.load import validate
from particles.scenario.overrides import parse_value, with_overrides
from particles.scenario.packing import pack, to_toml, write_inputs
from particles.scenario.phase import Phase
from particles.scenario.sensed_tables import in_force
from particles.scenario.senses import attractor_weights, blend_of, sensed_field
from particles.scenario.setup import Setup, draw_seed, resolve, setup_of
from particles.scenario.shipped import copy_shipped, shipped_scenarios, shipped_titles
from particles.scenario.species import Population

__all__ = [
    "ENGINE_TRAITS",
    "KINDS",
    "Gaussian",
    "KeyTable",
    "Phase",
    "Point",
    "Population",
    "Random",
    "Record",
    "Setup",
    "Sine",
    "Sweep",
    "advise",
    "attractor_weights",
    "blend_of",
    "budget_of",
    "check_affordable",
    "copy_shipped",
    "draw_seed",
    "folded",
    "frame_count",
    "in_force",
    "law_of",
    "pack",
    "parse_value",
    "resolve",
    "rounding_warnings",
    "sensed_field",
    "setup_of",
    "shipped_scenarios",
    "shipped_titles",
    "suggestion",
    "to_toml",
    "validate",
    "with_overrides",
    "write_inputs",
]
