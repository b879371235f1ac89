import numpy as np
import pytest

from particles import InputError

MOVEBANK = "event-id,visible,timestamp,location-long,location-lat,individual-local-identifier\n"


@pytest.mark.parametrize(("west", "east"), [(10, 10.01), (179.995, -179.995)])
def test_movebank(from_text, west, east):
    tracks = from_text(
        f'{MOVEBANK}1,true,2024-01-01 00:00:00.000,{west},45,"Ada"\n'
        f'2,true,2024-01-01 01:00:12.000,{east},45,"Ada"\n'
        f'3,true,2024-01-01 02:00:03.000,{east},45.01,"Ada"\n'
        f'4,false,2024-01-01 03:00:00.000,0,0,"Ada"\n'
        f'5,true,2024-01-01 04:00:00.000,,,"Ada"\n'
    )
    assert (tracks.attrs["format"], tracks.attrs["unit"]) == ("Movebank", "m")
    assert tracks.frame.tolist() == [0, 1, 2]
    # At 45°, a degree of longitude is 78,847 m and one of latitude 111,132 m.
    moves = tracks[["x", "y"]].diff()[1:]
    np.testing.assert_allclose(moves, [[788.47, 0], [0, 1111.32]], atol=0.1)


@pytest.mark.parametrize(("fix", "message"), [("10,95", "not a longitude"), ("100,0", "flat map")])
def test_fixes_that_cannot_be_projected(from_text, fix, message):
    with pytest.raises(InputError, match=message):
        from_text(f"{MOVEBANK}1,true,2024-01-01,10,0,a\n2,true,2024-01-02,{fix},a\n")


def test_a_failed_fix_does_not_move_the_map(from_text):
    fixes = ["100.001,45.001", "0,0", "100.002,45.002", "100.003,45.003"]
    text = "".join(f"1,true,2024-01-0{day + 1},{fix},a\n" for day, fix in enumerate(fixes))
    assert from_text(MOVEBANK + text).frame.tolist() == [0, 2, 3]
