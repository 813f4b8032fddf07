import io

import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity.io import export
from irregularity.study.factors import with_numbers

NOISE = np.random.default_rng(0).normal(size=(8, 200))
RECORDS = {f"{'ab'[i % 2]}_s{i // 2}_{i % 3}": x for i, x in enumerate(NOISE)}
SHEET = pd.DataFrame({"record": list(RECORDS), "age": range(20, 28), "group": [*"abababab"]})


def test_further_columns_are_labels_and_never_measures(tmp_path):
    SHEET.assign(sex=[*"FFMMFFMM"]).to_csv(tmp_path / "groups.csv", index=False)
    table = ir.tabulate(RECORDS, groups=tmp_path / "groups.csv")
    assert list(table)[:5] == ["record", "group", "age", "sex", "epoch"]
    assert table["age"].tolist() == list(range(20, 28))
    reread = pd.read_csv(io.BytesIO(export.table_to_csv(table)))
    for form in (table, reread, table[table.columns[::-1]], reread.set_index("record")):
        assert list(ir.compare_groups(form).index) == ["sampen", "sd"]
    assert list(ir.compare_groups(table.assign(mine=table["age"])).index) == [
        "sampen",
        "mine",
        "sd",
    ]
    assert list(ir.compare_groups(table, measures="age").index) == ["age", "sd"]
    assert ir.compare_groups(table, "sex").loc["sampen", "contrast"] == "M > F"


def test_an_earlier_table_as_the_sheet_passes_on_only_its_labels():
    records = {name: pd.DataFrame({"Fz": x, "Cz": -x}) for name, x in RECORDS.items()}
    table = ir.tabulate(records, channels="all", groups=SHEET)
    pd.testing.assert_frame_equal(ir.tabulate(records, channels="all", groups=table), table)


def test_further_fields_of_a_pattern():
    table = ir.tabulate(RECORDS, groups="{group}_{subject}_{trial}")
    assert table["trial"].tolist() == [0, 1, 2, 0, 1, 2, 0, 1]
    assert list(ir.compare_groups(table, paired=True).index) == ["sampen", "sd"]
    with pytest.raises(ValueError, match="no field twice"):
        ir.tabulate(RECORDS, groups="{group}_{trial}_{trial}")


@pytest.mark.parametrize("name", ["n", "note", "channel", "epoch", "sampen"])
def test_a_factor_with_the_name_of_another_column_is_kept_under_a_longer_name(name):
    plain = ir.tabulate(RECORDS, groups=SHEET.drop(columns="age"))
    table = ir.tabulate(RECORDS, groups=SHEET.rename(columns={"age": name}))
    assert table[f"{name}_label"].tolist() == SHEET["age"].tolist()
    pd.testing.assert_frame_equal(table.drop(columns=f"{name}_label"), plain)
    assert f"{name}_label" in ir.tabulate(RECORDS, groups=f"{{group}}_{{{name}}}")


@pytest.mark.parametrize(
    ("labels", "numbers"),
    [
        (["21", "-3.5"], [21, -3.5]),
        (["21,5", "NA", None], [21.5, np.nan, np.nan]),
        (["007", "12"], None),
        (["1,234", "2"], None),
        (["1.1", "1.10"], None),
        (["NA", "EU"], None),
    ],
)
def test_only_plain_numbers_are_converted(labels, numbers):
    np.testing.assert_equal(with_numbers(labels).tolist(), numbers or labels)


def test_a_sheet_with_repeated_headings_or_a_row_for_each_trial_is_accepted(tmp_path):
    sheet = pd.concat([SHEET.assign(trial=1), SHEET.assign(trial=2)])
    pd.concat([sheet, sheet["age"] + 1], axis=1).to_csv(tmp_path / "groups.csv", index=False)
    with pytest.warns(ir.ReliabilityWarning, match="different values of 'trial'"):
        table = ir.tabulate(RECORDS, groups=tmp_path / "groups.csv")
    assert table["group"].tolist() == SHEET["group"].tolist()
    assert (table["age_label"] == table["age"] + 1).all()
    assert table["trial"].isna().all()


def test_a_sheet_of_groups_in_the_folder_is_not_a_record(tmp_path):
    for name, values in RECORDS.items():
        np.savetxt(tmp_path / f"{name}.txt", values)
    SHEET.to_csv(tmp_path / "groups.csv", index=False)
    (tmp_path / "SHA256SUMS.txt").write_text("0123 a.txt\n")
    table = ir.tabulate(tmp_path, groups=tmp_path / "groups.csv")
    assert sorted(table["record"]) == sorted(RECORDS)
    assert ir.tabulate([tmp_path / "groups.csv"])["record"].tolist() == ["groups"]
