import numpy as np
import pytest
from scipy.signal import find_peaks, peak_widths

from irregularity import signals


def strip(rhythm):
    rr = signals.holter([(rhythm, 120)], seed=1)
    trace = signals.ecg(rr, seed=1)
    return rr, trace, find_peaks(trace.values, height=0.7)[0]


def mean_beat(trace, peaks, first, last):
    """Average the samples from ``first`` to ``last`` ms after each peak."""
    return trace.values[peaks[:, None] + np.arange(first // 4, last // 4)].mean(axis=0)


@pytest.mark.parametrize("rhythm", ["N", "AFIB", "B"])
def test_the_r_peaks_are_separated_by_the_intervals(rhythm):
    rr, trace, peaks = strip(rhythm)
    np.testing.assert_allclose(1000 * np.diff(trace.time[peaks]), rr)
    assert "simulated" in trace.attrs


def test_a_normal_beat_has_a_p_wave_and_a_fibrillating_one_has_none():
    assert mean_beat(*strip("N")[1:], -200, -80).max() > 0.1
    rr, trace, peaks = strip("AFIB")
    clear_of_the_t_wave = peaks[1:][rr.values > 650]
    assert np.abs(mean_beat(trace, clear_of_the_t_wave, -200, -80)).max() < 0.02
    assert trace.values[clear_of_the_t_wave - 40].std() > 0.01  # the fibrillatory waves


def test_a_premature_beat_is_wide_with_no_p_wave_and_an_inverted_t_wave():
    rr, trace, peaks = strip("B")
    is_ventricular = np.append(False, rr.label == "V")
    milliseconds = 4 * peak_widths(np.maximum(trace.values, 0), peaks, rel_height=0.95)[0]
    assert milliseconds[is_ventricular].min() > 120
    assert milliseconds[~is_ventricular].max() < 100
    assert len(find_peaks(mean_beat(trace, peaks[~is_ventricular], -200, -80))[0]) == 1
    assert len(find_peaks(mean_beat(trace, peaks[is_ventricular], -200, -80))[0]) == 0
    assert mean_beat(trace, peaks[is_ventricular], 220, 280).max() < -0.3
    assert mean_beat(trace, peaks[~is_ventricular], 220, 280).min() > 0.15


@pytest.mark.parametrize(
    "rr", [[], 800, "fast", [[800, 800]], [800, np.nan], [800, 0, 800], [0.8, 0.9], [1000] * 3601]
)
def test_unusable_intervals_are_refused(rr):
    with pytest.raises(ValueError, match="`rr`"):
        signals.ecg(rr)
