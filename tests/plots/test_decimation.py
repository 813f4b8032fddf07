import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from irregularity.plots import decimation, heat_map
from irregularity.plots.description import ColourScale
from irregularity.plots.panel import Panel

from support import series


@given(series(1, 400), st.integers(1, 20))
def test_decimation_keeps_the_ends_the_extremes_and_a_gap(x, buckets):
    indices = decimation.min_max_indices(x, buckets)
    assert len(indices) <= 3 * buckets + 2
    assert (indices[0], indices[-1]) == (0, len(x) - 1)
    assert np.isnan(x[indices]).any() == np.isnan(x).any()
    for extreme in (np.fmin.reduce, np.fmax.reduce):
        np.testing.assert_array_equal(extreme(x[indices]), extreme(x))


def test_uneven_cells_keep_their_widths_in_the_image():
    panel, x, y = Panel("", "", ""), np.array([0.0, 1, 4]), np.array([0.0, 1])
    heat_map.paint(panel, ColourScale(), x, y, np.array([[7.0, 9.0]]))
    panel.finish()
    image = panel.plot.select_one({"name": "map"}).data_source.data["image"][0]
    assert image[0].tolist() == [7] * (image.size // 4) + [9] * (3 * image.size // 4)
