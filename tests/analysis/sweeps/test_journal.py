import warnings

import pandas as pd
import pytest

from analysis.sweeps.journal import JOURNAL, Entry, append_entry, read_journal
from analysis.sweeps.results.outcome import Outcome
from tests.support.damage import flipped


def test_an_entry_cut_short_is_named_and_run_again_once(sweep, out, performed):
    whole = sweep()
    (out / JOURNAL).write_bytes((out / JOURNAL).read_bytes()[:-40])
    with pytest.warns(RuntimeWarning, match=r"journal\.jsonl is damaged in 1 of its lines"):
        pd.testing.assert_frame_equal(sweep(), whole, check_exact=True)
    with warnings.catch_warnings(action="error"):
        pd.testing.assert_frame_equal(sweep(), whole, check_exact=True)
    assert len(performed) == 3


@pytest.mark.slow
def test_no_flipped_bit_is_read_as_another_number(tmp_path):
    entry = Entry("run", "digest", Outcome({"clustering": 1.25}))
    append_entry(tmp_path, entry)
    content = (tmp_path / JOURNAL).read_bytes()
    for bit in range(8, 8 * len(content), 3):
        (tmp_path / JOURNAL).write_bytes(flipped(content, bit))
        with warnings.catch_warnings(record=True, action="always") as warned:
            assert read_journal(tmp_path) == ([] if warned else [entry])
