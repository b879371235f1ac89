"""The lattice model's own test. It is exact for its agents, and a description of other animals.

positions → walks on a lattice → transitions → fit, bootstrap and control → `LatticeFit`
"""
