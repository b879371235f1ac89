import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from particles.kernels.choice import diffusion_of


@given(
    st.floats(0, 1) | st.sampled_from([1, 0.5, 0.2, 2**-14, 1e-7]),
    st.sampled_from([1, 2, 3, 4, 6, 1024]),
)
def test_every_draw_that_is_not_a_tie_lies_within_one_diffusion_move(share, z):
    diffusion = diffusion_of(share / z, z)
    draws = np.arange(diffusion.last_draw + 1)
    edge, fraction = np.divmod(draws * diffusion.per_draw, 2**diffusion.bits)
    is_clear = fraction < diffusion.unsafe
    assert (edge[is_clear] < z).all()
    assert (diffusion.D * edge * 2**16 <= draws)[is_clear].all()
    assert (draws + 1 <= diffusion.D * (edge + 1) * 2**16)[is_clear].all()
    assert diffusion.last_draw * diffusion.per_draw < 2**32
    assert (~is_clear).sum() <= 3 * z + 8
