"""Test real tracks for Weber's law; see docs/real-tracks-method.md.

positions → `continuous` for animals that move freely, `lattice` for agents → findings → `report`
"""
