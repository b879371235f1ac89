"""The real tracking files, which lie beside the repository and not in it."""

from pathlib import Path

import analysis

FOLDER = Path(__file__).parents[4] / "shared" / "tracks"
_FILES = {
    "50 whirligigs": ["whirligigs/50-X.csv", "whirligigs/50-Y.csv"],
    "100 whirligigs": ["whirligigs/100-X.csv", "whirligigs/100-Y.csv"],
    "100 fish": ["fish100-idtrackerai-npy"],
    "zebrafish by Tracktor": ["zebrafish-three-trackers/zebrafish_video_tracked.csv"],
    "zebrafish by idTracker": ["zebrafish-three-trackers/zebrafish_video_idtracked.txt"],
    "zebrafish by ToxTrac": ["zebrafish-three-trackers/zebrafish_video_toxtracked.txt"],
    "flies at 11-03": ["flies-two-trials/COC_10-07_11-03"],
    "flies at 11-40": ["flies-two-trials/COC_10-07_11-40"],
    "flies, both trials": ["flies-two-trials"],
    "locusts": ["locusts-trex"],
    "mosquitoes": ["mosquito-swarm-3d"],
    "pedestrians": ["bottleneck-juelich"],
    "termites": ["termites-sleap"],
}


def present():
    return list(_FILES) if FOLDER.is_dir() else []


def read(name):
    return analysis.read_tracks([FOLDER / file for file in _FILES[name]])
