"""Which of a folder's files may hold tracks."""

import re
from pathlib import Path

from analysis.readers.request import stem_of
from analysis.readers.unpacking import WORKBOOK_SUFFIXES

# Where one name has several of these, it is one recording, and the first is read.
SUFFIXES = (
    *(".npz", ".csv", ".tsv", ".txt", ".dat", ".parquet", ".gz", ".h5", ".hdf5", ".npy", ".nc"),
    *(*WORKBOOK_SUFFIXES, ".zip", ".slp", ".mat", ".db", ".pickle", ".pkl"),
)
# Versions of one recording, best first: trackR's corrections, the plain file, then copies that
# DeepLabCut has smoothed or idTracker has filled in.
_VERSIONS = ("_fixed", "", "_filtered", "_nogaps")
_HIDDEN = (".", "~$", "__macosx", "readme", "licen")

_IDTRACKERAI = [
    f"{name}{form}"
    for forms in ((".h5", ".hdf5", "_csv/trajectories.csv", "_tidy.csv", ".parquet"), (".npy",))
    for name in ("trajectories", "validated", "without_gaps", "with_gaps")
    for form in forms
]
# Trackers that fill a folder with many tables, and those to read, best first.
_OWN_FILES = (
    *(f"trajectories/{name}" for name in _IDTRACKERAI),
    "gt/gt.txt",  # MOTChallenge
    "Tracking_RealSpace.txt",  # ToxTrac: all arenas, then each alone, then each in pixels
    "Tracking_RealSpace_[0-9]*.txt",
    "Tracking_[0-9]*.txt",
)


def trackers_own(folder: Path) -> list[Path]:
    inside_session = _IDTRACKERAI if folder.name == "trajectories" else []
    for pattern in (*_OWN_FILES, *inside_session):
        if files := sorted(folder.glob(pattern)):
            return files
    return []


def files_in(folder: Path) -> list[Path]:
    """The best version of each recording, in the order of their names."""
    files = [f for f in _visible(folder) if f.suffix.lower() in SUFFIXES and f.is_file()]
    best: dict[str, Path] = {}
    for file in sorted(files, key=_preference):
        best.setdefault(_version(file)[0], file)
    return sorted(best.values())


def subfolders_of(folder: Path) -> list[Path]:
    return [path for path in _visible(folder) if path.is_dir() and "-inferred" not in path.name]


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if not path.name.lower().startswith(_HIDDEN))


def _version(file: Path) -> tuple[str, str]:
    name = re.sub(f"({'|'.join(filter(None, _VERSIONS))})$", "", stem_of(file))
    return name, stem_of(file).removeprefix(name)


def _preference(file: Path) -> tuple[int, int]:
    return SUFFIXES.index(file.suffix.lower()), _VERSIONS.index(_version(file)[1])
