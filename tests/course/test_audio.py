import base64
import io
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy.io import wavfile

import irregularity as ir


class Player(HTMLParser):
    def __init__(self, *args):
        super().__init__()
        self.html, self.tags, self.text = ir.course.heartbeat_audio(*args).data, {}, ""
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        self.tags[tag] = dict(attrs)

    def handle_data(self, data):
        self.text += data

    def onsets(self):
        """Return the times in ms at which the sound becomes loud after 0.1 s of being quiet."""
        encoded = self.tags["audio"]["src"].removeprefix("data:audio/wav;base64,")
        rate, samples = wavfile.read(io.BytesIO(base64.b64decode(encoded)))
        loud = 1000 * np.flatnonzero(np.abs(samples - 128.0) > 64) / rate
        return loud[np.diff(loud, prepend=-np.inf) > 100]


@pytest.mark.parametrize("rhythm", ["N", "AFIB", "B"])
def test_a_small_clip_has_the_beats_of_the_first_ten_seconds(rhythm):
    rr = ir.signals.holter([(rhythm, 600)])
    player = Player(rr)
    heard = np.diff(player.onsets())
    np.testing.assert_allclose(heard, rr[: len(heard)], atol=2)
    assert 8000 < heard.sum() < 10_000
    assert len(player.html.encode()) < 60_000
    assert "simulated" in player.text


def test_a_short_series_is_played_to_its_last_beat():
    player = Player([400, 1500, 700])
    np.testing.assert_allclose(np.diff(player.onsets()), [400, 1500, 700], atol=2)
    assert "simulated" not in player.text


def test_the_player_is_labelled_in_plain_text_and_waits_to_be_started():
    label = 'Patient "A" <b>& B</b>'
    player = Player([800], label)
    assert set(player.tags) == {"div", "audio"}
    assert player.text.startswith(label)
    assert player.tags["audio"]["aria-label"] == player.text
    assert "controls" in player.tags["audio"]
    assert "autoplay" not in player.tags["audio"]


def test_intervals_in_seconds_and_an_empty_label_are_refused():
    with pytest.raises(ValueError, match="multiply them by 1000"):
        ir.course.heartbeat_audio([0.8, 0.9])
    with pytest.raises(ValueError, match="`label`"):
        ir.course.heartbeat_audio([800], " ")
