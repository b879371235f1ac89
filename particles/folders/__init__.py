"""Folders that we write: whole files, one writer at a time, and only our own replaced."""

from particles.folders.atomic import PARTIAL, replacing, write_json
from particles.folders.manifest import (
    CHECKPOINT,
    FIGURES,
    INPUTS,
    REPORT,
    SUMMARY,
    TRANSITIONS,
    damaged,
)
from particles.folders.ownership import FolderKind, check_claim, claimed, locked, remove

__all__ = [
    "CHECKPOINT",
    "FIGURES",
    "INPUTS",
    "PARTIAL",
    "REPORT",
    "SUMMARY",
    "TRANSITIONS",
    "FolderKind",
    "check_claim",
    "claimed",
    "damaged",
    "locked",
    "remove",
    "replacing",
    "write_json",
]
