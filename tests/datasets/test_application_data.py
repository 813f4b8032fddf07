"""The applications' recordings, their downloads and their simulated substitutes."""

import hashlib
import io
import zipfile

import numpy as np
import pytest
import wfdb
import xarray as xr

import irregularity as ir
from irregularity import cli
from irregularity.datasets import parsers, registry
from irregularity.io import export

from mirror import Mirror, published
from support import DATA, needs_data

LOADS = {
    "bonn-eeg": lambda **options: ir.datasets.eeg("Z", 100, **options),
    "chloroplast": ir.datasets.chloroplast,
    "ctu-uhb-ctgdb": lambda **options: ir.datasets.fetal_heart(1011, **options),
    "cycling-power": lambda **options: ir.datasets.cycling_power("long", **options),
    "lh": ir.datasets.luteinizing_hormone,
    "mood": lambda **options: ir.datasets.mood(10720, "after", **options),
    "motionsense": lambda **options: ir.datasets.acceleration(12, "jogging", **options),
    "santa-fe": ir.datasets.heart_and_breathing,
}


def parts(data):
    return [data, *getattr(data, "data_vars", {}).values()]


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    with Mirror(published(DATA)) as server:
        for name, value in server.variables(tmp_path).items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.mark.parametrize("name", LOADS)
def test_every_file_is_pinned_and_its_terms_are_listed(name, capsys):
    database = registry.find(name)
    files = {file for record in database.records for file in database.files(record)}
    assert files == set(database.checksums)
    assert cli.main(["data", name]) == 0
    assert f"Terms: {ir.datasets.terms(name)}" in " ".join(capsys.readouterr().out.split())


def test_the_bonn_credit_and_terms_state_the_restrictions():
    assert "research and education only" in ir.datasets.credit("bonn-eeg")
    assert "no commercial or military use" in ir.datasets.terms("bonn-eeg")


@needs_data
def test_all_are_fetched_and_need_no_list_of_checksums(mirror, tmp_path):
    assert cli.main(["data", *LOADS, "--output", str(tmp_path / "stick")]) == 0
    assert not [path for path in mirror.asked if "SHA256SUMS" in path]
    for name, load in LOADS.items():
        for file, checksum in registry.find(name).checksums.items():
            copy = (tmp_path / "stick" / name / file).read_bytes()
            assert hashlib.sha256(copy).hexdigest() == checksum
        (credit,) = {part.credit for part in parts(load())}
        assert credit in (registry.find(name).record_credits.values() or [ir.datasets.credit(name)])


@needs_data
def test_a_changed_copy_is_rejected_and_not_cached(mirror, tmp_path):
    mirror.files[f"/{registry.find('lh').path}/lh.csv"] += b"49,49,2.0\n"
    with pytest.raises(ir.datasets.UnavailableError, match="SHA-256"):
        ir.datasets.luteinizing_hormone()
    assert not list(tmp_path.rglob("lh.csv"))


@pytest.mark.parametrize("name", LOADS)
def test_simulated_data_need_no_file_and_are_labelled_without_a_credit(name, no_data):
    with pytest.raises(ir.datasets.UnavailableError, match="simulated=True"):
        LOADS[name]()
    simulated = LOADS[name](simulated=True)
    assert all(
        "simulated" in part.attrs and "credit" not in part.attrs for part in parts(simulated)
    )
    assert simulated.identical(LOADS[name](simulated=True))
    assert not simulated.equals(LOADS[name](simulated=True, seed=1))


@needs_data
@pytest.mark.parametrize("name", LOADS)
def test_a_recording_has_the_simulated_layout_and_survives_netcdf_and_edits(name):
    real, simulated = LOADS[name](), LOADS[name](simulated=True)
    assert set(real.attrs) ^ set(simulated.attrs) == {"credit", "simulated"}
    assert (len(parts(real)), list(real.coords)) == (len(parts(simulated)), list(simulated.coords))
    saved = xr.load_dataset(io.BytesIO(export.to_netcdf(real)))
    xr.testing.assert_equal(saved, real if isinstance(real, xr.Dataset) else real.to_dataset())
    before = real.copy(deep=True)
    parts(real)[-1].values[:] = 0
    assert LOADS[name]().identical(before)


@needs_data
@pytest.mark.parametrize(("group", "segment"), [("Z", 1), ("N", 57), ("S", 100)])
def test_a_segment_is_the_member_of_that_name(group, segment):
    (file,) = registry.find("bonn-eeg").files(group)
    read = ir.read_series(DATA / "bonn-eeg" / file, member=f"{group}{segment:03}.txt")
    np.testing.assert_array_equal(ir.datasets.eeg(group, segment), read)


@needs_data
def test_the_recordings_are_as_their_sources_describe_them():
    labours = [ir.datasets.fetal_heart(name) for name in ir.datasets.records("ctu-uhb-ctgdb")]
    ph = np.sort([labour.ph for labour in labours])
    assert ph[[0, 14, 15]].tolist() == [6.85, 6.98, 7.2]
    assert (labours[0].second_stage, labours[0].heart_rate[0]) == (3600, 149.5)
    assert np.isnan(ir.datasets.fetal_heart(2003).second_stage)
    assert min(labour.heart_rate.min() for labour in labours) > 0
    assert ir.datasets.luteinizing_hormone().mean() == pytest.approx(2.4)
    night = ir.datasets.heart_and_breathing()
    assert (night.sizes["time"], (night.heart_rate < 30).sum()) == (34_000, 500)
    assert 1 < ir.datasets.acceleration(1).mean() < 1.4  # gravity is in it
    diaries = [
        ir.datasets.mood(person, period)
        for person in ir.datasets.records("mood")
        for period in ("before", "after")
    ]
    lines = (DATA / "mood/pone.0060188.s004.txt").read_text("utf-8").splitlines()[1:]
    rated = sum(line.split(",")[6] != "NA" for line in lines)
    assert sum(diary.cheerful.count() for diary in diaries) == rated


@needs_data
def test_exons_are_marked_from_their_first_base_to_their_last():
    genome = ir.datasets.chloroplast()
    region = genome.region.values
    assert len(genome) == 154_478
    assert "".join(genome.values[1441:1444]) == "CAT"  # psbA's ATG, on the other strand
    assert region[[381, 382, 1443, 1444]].tolist() == ["non-coding", *["protein"] * 2, "non-coding"]
    assert region[[1716, 1751]].tolist() == ["RNA", "non-coding"]  # trnK's exon and intron
    assert region[140_630] == "protein"  # its location runs on to a second line


def test_a_damaged_file_is_named(no_data, tmp_path):
    (tmp_path / "bonn-eeg").mkdir()
    zipfile.ZipFile(tmp_path / "bonn-eeg/s.zip", "w").close()
    with pytest.raises(ValueError, match=r"s\.zip differs from the published file"):
        ir.datasets.eeg("S")


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (lambda: ir.datasets.eeg("X"), "group='X'"),
        (lambda: ir.datasets.eeg("S", 0), "segment"),
        (lambda: ir.datasets.mood(1), "person='1'"),
        (lambda: ir.datasets.mood(10720, "during"), "period='during'"),
        (lambda: ir.datasets.acceleration(1, "running"), "activity='running'"),
        (lambda: ir.datasets.chloroplast(simulated="yes"), "simulated"),
    ],
)
def test_a_wrong_argument_is_named(load, message):
    with pytest.raises(ValueError, match=message):
        load()


@needs_data
def test_the_fetal_records_are_read_as_wfdb_reads_them():
    headers = sorted((DATA / "ctu-uhb-ctgdb").glob("*.hea"))
    assert len(headers) == 30
    for header in headers:
        expected = wfdb.rdrecord(str(header.with_suffix(""))).p_signal.T
        np.testing.assert_array_equal(parsers.labour(header)[:2], expected)
