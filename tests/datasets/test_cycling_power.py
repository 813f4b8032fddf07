"""The four rides with a power meter, and their simulated stand-ins."""

import numpy as np
import pytest

import irregularity as ir
from irregularity.datasets import fetch, registry

from support import DATA, needs_data

# The recorded samples, the pauses and the mean power of each ride.
RIDES = {
    "graded": (2212, 0, 193),
    "intervals": (8357, 0, 219),
    "hard": (4700, 0, 275),
    "long": (13_471, 55, 103),
}
CSV_HEADER = "Type,Local Number,Message,Field 1,Value 1,Units 1\n"


@pytest.fixture
def graded_file(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    (tmp_path / "cycling-power").mkdir()
    return tmp_path / "cycling-power" / "Ramp test.csv"


@pytest.mark.parametrize("simulated", [True, pytest.param(False, marks=needs_data)])
@pytest.mark.parametrize("name", RIDES)
def test_a_ride_has_its_length_and_power_and_a_gap_at_each_pause(name, simulated):
    samples, pauses, mean_power = RIDES[name]
    ride = ir.datasets.cycling_power(name, simulated=simulated)
    assert set(ride.variables) == {"time", "inserted", "power", "heart_rate", "cadence"}
    assert (ride.sizes["time"], ride.inserted.sum(), ride.time[0]) == (samples + pauses, pauses, 0)
    assert ride.power.mean() == pytest.approx(mean_power, rel=0.1 if simulated else 0.005)
    assert ride.cadence.isnull().all() == (name == "graded")
    for channel in (ride.power, ride.heart_rate):
        has_increment = np.isfinite(np.diff(channel))
        assert set(np.diff(ride.time)[has_increment]) == {1}
        assert (channel.dropna("time") % 1 == 0).all()


@needs_data
@pytest.mark.parametrize("name", RIDES)
def test_a_stand_in_follows_the_protocol_of_its_ride(name):
    real, simulated = (
        ir.datasets.cycling_power(name, simulated=flag).power for flag in (False, True)
    )
    assert (simulated == 0).mean() == pytest.approx(float((real == 0).mean()), abs=0.05)
    if name != "long":  # That ride has no stages.
        means = [power.coarsen(time=120, boundary="trim").mean() for power in (real, simulated)]
        assert np.corrcoef(means)[0, 1] > 0.6


@needs_data
@pytest.mark.filterwarnings("ignore::irregularity.ReadingWarning")
def test_the_power_is_that_which_the_general_reader_finds():
    (file,) = registry.find("cycling-power").files("hard")
    read = ir.read_series(DATA / "cycling-power" / file, "power")
    np.testing.assert_array_equal(ir.datasets.cycling_power("hard").power, read)


def test_the_csv_layout_keeps_missing_values_and_pauses(graded_file):
    seconds = [*range(10), *range(30, 40)]
    rows = [
        f"Data,2,record,timestamp,{1000 + second},s,smo2,,percent,power,{second or ''},watts\n"
        for second in seconds
    ]
    other_rows = "Definition,2,record,timestamp,1,,power,1,\nData,1,session,timestamp,5,s\n"
    graded_file.write_text(CSV_HEADER + other_rows + "".join(rows))
    ride = ir.datasets.cycling_power("graded")
    np.testing.assert_array_equal(ride.time, [*range(10), 19.5, *range(30, 40)])
    np.testing.assert_array_equal(ride.power, [np.nan, *range(1, 10), np.nan, *range(30, 40)])


@pytest.mark.parametrize("body", ["", "Data\n", "Data,2,record,timestamp,1,s,power,much,watts\n"])
def test_a_damaged_file_is_named(graded_file, body):
    graded_file.write_text(CSV_HEADER + body)
    with pytest.raises(ValueError, match=r"Ramp test\.csv differs from the published file"):
        ir.datasets.cycling_power("graded")


def test_an_unknown_ride_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"`ride.*graded"):
        ir.datasets.cycling_power("sprint", simulated=True)


def test_each_file_has_an_address_in_its_own_repository(monkeypatch):
    monkeypatch.delenv("IRREGULARITY_MIRROR", raising=False)
    database = registry.find("cycling-power")
    urls = [fetch._url(database, *database.files(name)) for name in RIDES]
    assert [url.split("/")[4] for url in urls] == ["GoldenCheetah", "sweatpy"] + 2 * [
        "python-fitparse"
    ]
    assert urls[0].endswith("/test/rides/Ramp%20test.csv")


@needs_data
@pytest.mark.parametrize(("ride", "project"), [("graded", "GoldenCheetah"), ("hard", "fitparse")])
def test_a_ride_credits_only_the_project_that_it_came_from(ride, project):
    credit = ir.datasets.cycling_power(ride)["power"].attrs["credit"]
    assert project in credit
    assert credit.count("github.com") == 1
