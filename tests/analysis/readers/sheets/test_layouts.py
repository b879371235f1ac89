import pytest

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, ROWS, check, check_trials, lines

TRACKMATE = (
    "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
    "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
    "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
    ",,,(quality),(micron),(micron),(micron),(sec),\n"
    "ID9,9,,1,50,50,0,0,0\n"
)
IMARIS = (
    "\nPosition\n ==== \nPosition X,Position Y,Position Z,Unit,Category,Collection,Time,{},ID,\n"
)
SPOT = "{x},{y},0,um,Spot,Position,{f},{a},{n},"
TOXTRAC = "Time (sec)\tArena\tTrack\tPos. X (mm)\tPos. Y (mm)\tLabel\n"
FIXED = "id,x,y,frame,track,ignore,track_fixed\n1,3,3,1,0,TRUE,0\n"
SLEAP = "track,frame_idx,instance.score,a.x,a.y,a.score,b.x,b.y,b.score\n"


@pytest.mark.parametrize(
    ("format", "unit", "header", "row"),
    [
        ("TrackMate", "micron", TRACKMATE, "ID{n},{n},{a},1,{x},{y},0,{t},{f}"),
        ("Imaris", "um", IMARIS.format("Parent"), SPOT),
        ("Imaris", "um", IMARIS.format("TrackID"), SPOT),
        ("ImageJ manual tracking", "px", " ,Track n°,Slice n°,X,Y\n", "{n},{a},{f},{x},{y}"),
        ("FastTrack", "px", "xHead yHead xBody yBody imageNumber id\n", "0 0 {x} {y} {f} {a}"),
        ("ToxTrac", None, "", "{f}\t0\t{a}\t{x}\t{y}\t1"),
        ("ToxTrac", None, "", "{f}\t0\t{a}\t{x}\t{y}\t90\t1\t1\t4\t4\t1"),
        ("ToxTrac", "mm", TOXTRAC, "{t}\t1\t{a}\t{x}\t{y}\t1"),
        ("AnimalTA", None, "Frame;Time;Arena;Ind;X;Y\n", "{f};{t};0;{a};{x};{y}"),
        ("trackR", None, "id,x,y,size,frame,track,x_cm,y_cm\n", "1,{x},{y},90,{f},{a},0.1,0.1"),
        ("trackR", None, FIXED, "1,{x},{y},{f},{n},FALSE,{a}"),
        ("SLEAP", "px", SLEAP, "{a},{f},0.9,,,,{x},{y},0.9"),
        ("SLEAP", "px", "frame_idx,node,x,y,track\n0,a,3,3,0\n", "{f},b,{x},{y},{a}"),
        ("trackpy", None, "frame,y,x,mass,frame,particle\n", "{f},{y},{x},9.5,{f},{a}"),
        ("PeTrack", "cm", "# 25 fps\n# id frame x/cm y/cm z/cm\n", "{a} {f} {x} {y} 17{a}"),
    ],
)  # fmt: skip
def test_each_layout(from_text, format, unit, header, row):
    check(from_text(header + lines(row)), format, unit)


@pytest.mark.parametrize(
    ("header", "ending", "ignored"),
    [
        ("", "1,-1,-1,-1", ""),
        ("", "0.83,-1,-1,-1", "1,-1,5,5,2,2,0.2,-1,-1,-1\n"),
        ("", "1,1,0.75", "1,9,5,5,2,2,0,7,1\n"),
        ("frame,id,bb_left,bb_top,bb_width,bb_height,conf,x,y,z\n", "1,-1,-1,-1", ""),
    ],
)
def test_motchallenge(from_text, header, ending, ignored):
    rows = "".join(f"{f},{a},{x - 1},{y - 2},2,4,{ending}\n" for a, f, x, y in ROWS)
    check(from_text(header + rows + ignored), "MOTChallenge", "px")


@pytest.mark.parametrize(
    "row", ["{f},{a},0,{x},{y},5", "{f},{a},{x},{y},0.5,1", "{f},{a},{x},{y},3,3,0.5,2,7.5"]
)
def test_other_tables_without_a_header_are_not_guessed(from_text, row):
    with pytest.raises(InputError, match="no header"):
        from_text(lines(row))


def test_untracked_sleap(from_text):
    with pytest.raises(InputError, match="not tracked"):
        from_text(SLEAP + lines(",{f},0.9,,,,{x},{y},0.9"))


def test_two_frame_columns_must_agree(from_text):
    with pytest.raises(InputError, match="could each be the frame"):
        from_text("frame,x,y,frame,particle\n" + lines("{n},{x},{y},{f},{a}"))


def ethovision(trial, subject):
    above = {"Number of header lines:": 7, "Trial name": f"Trial     {trial}"}
    above |= {"Arena name": "Arena 1", "Subject name": f"Subject {subject}"}
    rows = [f"{f / 25};{f / 25};{x};{y}" for f, (x, y) in enumerate(POSITIONS[:, subject])]
    header = ["", '"Trial time";"Recording time";"X center";"Y center"', '"s";"s";"cm";"cm"']
    text = "\r\n".join([*(f'"{key}";"{value}";' for key, value in above.items()), *header, *rows])
    return text.replace("nan", '"-"').encode("utf-16")


def test_ethovision_says_who_was_with_whom(write):
    files = {f"{trial}-{n}.txt": ethovision(trial, n) for trial in (1, 2) for n in (0, 1)}
    folder = write(files)
    pair = read_tracks([folder / "1-0.txt", folder / "1-1.txt"])
    check(pair, "EthoVision", "cm", ("Subject 0", "Subject 1"))
    check_trials(read_tracks(folder), "Trial 1/Arena 1", "Trial 2/Arena 1")


def test_imagej_on_an_old_mac(write):
    text = "Track n°\tSlice n°\tX\tY\n" + lines("{a}\t{f}\t{x}\t{y}")
    check(read_tracks(write({"t.xls": text.encode("mac-roman")})), "ImageJ manual tracking", "px")
