import pytest

from analysis.readers.poses import animals_in


@pytest.mark.parametrize(
    ("points", "animals"),
    [
        ("m1_nose m1_tail m2_nose m2_tail", "m1 m1 m2 m2"),
        ("black_nose black_left_ear white_nose white_left_ear", "black black white white"),
        ("fish_1_head fish_2_head", "fish_1 fish_2"),
        ("mouse1snout mouse2snout corner", "mouse1 mouse2 -"),
        ("residentNose intruderNose", "resident intruder"),
        ("Nose_1 Ear_left_1 Nose_2 Ear_left_2", "1 1 2 2"),
        ("snoutA tailA snoutB tailB", "A A B B"),
        ("fish1 fish2 fish3", "fish1 fish2 fish3"),
    ],
)
def test_names_that_tell_of_several_animals(points, animals):
    assert [point[0] if point else "-" for point in animals_in(points.split())] == animals.split()


@pytest.mark.parametrize(
    "points",
    [
        "nose left_ear right_ear left_paw right_paw",
        "left_ear right_ear left_paw right_paw",
        "head_left head_right tail_left tail_right",
        "L_eye R_eye",
        "nose_tip nose_base tail_tip tail_base",
        "dorsal_fin caudal_fin",
        "tail1 tail2 spine1 spine2",
        "head body1 body2 body3",
        "body1 body2 body3",
        "finger1_tip finger2_tip",
        "nose box_center cup_center",
        "bodypart1 bodypart2",
    ],
)
def test_names_of_one_animal(points):
    assert animals_in(points.split()) is None
