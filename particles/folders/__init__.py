"""Folders that we write: whole files, one writer at a time, and only our own replaced."""

from particles.folders.atomic import (
    PARTIAL,
    make_folder,
    rename,
    replacing,
    write_files,
    write_json,
)
from particles.folders.damage import (
    checksum,
    damaged,
    data_checksum,
    read_arrays,
    read_checked,
    reading,
    write_arrays,
)
from particles.folders.locks import locked
from particles.folders.manifest import CHECKPOINT
from particles.folders.names import FIGURES, INPUTS, REPORT, SUMMARY, TRANSITIONS
from particles.folders.own_files import replace_files, store_inputs
from particles.folders.ownership import FolderKind, check_output, fresh_output, remove_entries

__all__ = [
    "CHECKPOINT",
    "FIGURES",
    "INPUTS",
    "PARTIAL",
    "REPORT",
    "SUMMARY",
    "TRANSITIONS",
    "FolderKind",
    "check_output",
    "checksum",
    "damaged",
    "data_checksum",
    "fresh_output",
    "locked",
    "make_folder",
    "read_arrays",
    "read_checked",
    "reading",
    "remove_entries",
    "rename",
    "replace_files",
    "replacing",
    "store_inputs",
    "write_arrays",
    "write_files",
    "write_json",
]
