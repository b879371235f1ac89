from unittest import mock

import numpy as np

import analysis
import particles
from particles.scenario import inputs
from tests.support.build import LAW, field, saved, scenario


def test_each_file_is_parsed_once_on_the_way_to_a_comparison():
    mask, hill = saved(np.ones((3, 4))), saved(np.arange(12).reshape(3, 4))
    with mock.patch.object(inputs, "read_grid", wraps=inputs.read_grid) as reader:
        initial = field(np.full((3, 4), 9))
        loaded = scenario(initial, LAW, lattice={"mask": mask}, attractor={"path": hill})
        analysis.compare_meanfield(particles.simulate(loaded), replicates=3)
    assert reader.call_count == 3


def test_a_file_rewritten_between_runs_is_read_anew_and_the_old_run_keeps_its_own(tmp_path):
    path = tmp_path / "start.csv"
    path.write_text("1,5\n")
    loaded = scenario({"kind": "file", "path": path}, LAW)
    first = particles.simulate(loaded)
    path.write_text("7,2\n")
    assert particles.simulate(loaded).density[0].to_numpy().tolist() == [7, 2]
    path.unlink()
    assert first.setup.start.fields.tolist() == [[1, 5]]
