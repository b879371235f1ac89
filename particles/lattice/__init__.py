"""The geometries. Only they know who neighbours whom, and they tell the rest in tables."""

from particles.lattice.base import Lattice
from particles.lattice.grid import Grid
from particles.lattice.hexagonal import ROW_HEIGHT, Hexagonal
from particles.lattice.network import Network
from particles.lattice.square import Square

__all__ = ["ROW_HEIGHT", "Grid", "Hexagonal", "Lattice", "Network", "Square"]
