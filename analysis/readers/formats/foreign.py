"""Files that are known but not read: what each is, and how to export its tracks."""

import re
from pathlib import Path

from analysis.readers.formats.hdf5 import HDF5_MARK, has_datasets, open_hdf5
from analysis.readers.request import ForeignFormat, NoTracks
from particles.files import first_bytes, pickle_refusal

_TABLE = "with a column each for the animal, the frame, x and y"
_INSTEAD_OF_PICKLE = (
    "Export the tracks as CSV or HDF5. For idtracker.ai, run: idtrackerai_format FILE --formats h5"
)
_SLEAP = (
    "a SLEAP project. In SLEAP, choose File > Export Analysis HDF5 (or CSV), or run: "
    "sleap-convert FILE --format analysis"
)
# Suffixes, a pattern for the first bytes, and what to say.
_KINDS = (
    (".slp", None, _SLEAP),
    (
        ".mat",
        rb"MATLAB \d",
        f"a MATLAB .mat file. Export CSV from MATLAB with writetable, {_TABLE}. idTracker also "
        "writes trajectories.txt, which is read.",
    ),
    (
        ".sqlite .sqlite3",
        rb"SQLite format 3",
        f"an SQLite database. Export its table of positions as CSV, {_TABLE}. FastTrack also "
        "writes tracking.txt, which is read.",
    ),
    (".pv .results", None, "TRex's own file. Open it in TRex, and export the tracks (press S)."),
    (".ims", None, "an Imaris image. Export the statistic Position of its spots as CSV."),
    (".rds .rdata .rda", None, f"R's own file. Export CSV with write.csv, {_TABLE}."),
    (".nwb", None, "an NWB file. Load it with the movement package, and pass that dataset."),
    (
        "",
        rb"(?s).{0,200}<(TrackMate|Tracks) ",
        "TrackMate's XML. Open it in TrackMate, and export the table of spots as CSV.",
    ),
    (".tar .tgz .7z .rar .bz2 .xz", None, "an archive that is neither zip nor gzip. Unpack it."),
    (".avi .mp4 .mov .mkv", None, "a video. Track it first, and give the tracker's file."),
)


def refuse_known(path: Path) -> None:
    start, suffix = first_bytes(path), path.suffix.lower()
    for suffixes, mark, what in _KINDS:
        # A text table may be called .mat too.
        by_suffix = suffix in suffixes.split() and (not mark or b"\0" in start)
        if by_suffix or (mark and re.match(mark, start)):
            raise ForeignFormat(f"{path} is {what}")
    is_pickled_array = start.startswith(b"\x93NUMPY") and b"'|O'" in start.partition(b"}")[0]
    if is_pickled_array or re.match(rb"\x80[\x02-\x05]", start) or suffix in (".pkl", ".pickle"):
        raise ForeignFormat(str(pickle_refusal(path, _INSTEAD_OF_PICKLE)))


def refuse_container(path: Path) -> None:
    """Refuse an HDF5 or .npz file that no reader has recognised."""
    if path.suffix.lower() == ".npz":
        raise NoTracks(f"{path} is not one of TRex's files of tracks, such as video_id0.npz.")
    if not first_bytes(path).startswith(HDF5_MARK):
        return
    if has_datasets(path, "frames", "instances", "points"):
        raise ForeignFormat(f"{path} is {_SLEAP}")
    with open_hdf5(path) as file:
        by_pandas = any(
            name == "df_with_missing" or "pandas_type" in file[name].attrs for name in file
        )
    if by_pandas:
        raise ForeignFormat(
            f"{path} is a pandas table in HDF5, as DeepLabCut writes. Its header is a pickle, "
            "which is not opened because it could run code. Export CSV, with save_as_csv=True or "
            "deeplabcut.analyze_videos_converth5_to_csv."
        )
    raise NoTracks(
        f"{path} is HDF5, but neither a SLEAP analysis file nor idtracker.ai trajectories. "
        "From SLEAP, export the analysis HDF5; from DeepLabCut or elsewhere, export CSV."
    )
