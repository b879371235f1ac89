def test_each_branch_of_a_family_is_an_individual(from_text):
    spots = {0: [50], 1: [51], 2: [48, 54], 3: [55, 47], 4: [46, 53, 58], 5: [59, 45, 52]}
    rows = [f"3,{x},1,{frame}\n" for frame, xs in spots.items() for x in xs]
    tracks = from_text("TRACK_ID,POSITION_X,POSITION_Y,FRAME\n7,9,9,0\n7,9,8,1\n" + "".join(rows))
    assert tracks.groupby("agent").x.agg(list).to_dict() == {
        3: [50, 51],
        7: [9, 9],
        8: [48, 47, 46, 45],
        9: [54, 55],
        10: [53, 52],
        11: [58, 59],
    }


def test_a_daughter_never_takes_a_number_that_is_in_use(from_text):
    rows = "0.0,5,5,0\n0.0,5,5,1\n0.0,4,5,2\n0.0,6,5,2\n0.0,3,5,3\n0.0,7,5,3\n"
    assert from_text("TRACK_ID,POSITION_X,POSITION_Y,FRAME\n" + rows).agent.nunique() == 3
