import numpy as np
import pandas as pd
import pytest

import analysis
import particles


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"moves": 11}, "more moves than trials"),
        ({"c_j": np.nan}, "c_j should be"),
        ({"trials": "many"}, "trials should be"),
    ],
)
def test_a_bad_table_is_refused(change, message):
    with pytest.raises(particles.InputError, match=message):
        analysis.fit_weber(pd.DataFrame([{"c_i": 1, "c_j": 2, "trials": 10, "moves": 1} | change]))
