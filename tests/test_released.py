"""What was released keeps working. `released/record.py` explains how a release is recorded."""

import ast
import contextlib
import functools
import inspect
import io
import json
import re
import shutil

import numpy as np
import pandas as pd
import platformdirs
import pytest
import xarray as xr
from released import record

import irregularity as ir
from irregularity import cli
from irregularity.io import export

RELEASES = sorted(path.parent for path in record.HERE.glob("*/names.json"))

# These attributes and columns must stay, but their wording may change.
FREE_TEXT = ("note",)
# For three groups of five, 4c11791 used the chi-squared approximation, which is poor for so few
# subjects. The p-values are now exact. These fractions come from counting every permutation of
# the ranks in the recorded tables, for the Kruskal-Wallis test and for the Friedman test.
CORRECTED_PVALUES = {
    ("4c11791", "options"): {
        "permutation_entropy": 222_372 / 756_756,
        "dispersion_entropy": 312 / 756_756,
        "distribution_entropy": 407_112 / 756_756,
        "fuzzy_entropy": 84 / 756_756,
        "multiscale_entropy": 100_008 / 756_756,
        "multiscale_entropy_scale1": 190_416 / 756_756,
        "multiscale_entropy_scale2": 222_372 / 756_756,
        "control_entropy": 152_016 / 756_756,
        "dfa": 9_330 / 756_756,
        "lempel_ziv": 3_948 / 756_756,
        "sd": 556_890 / 756_756,
    },
    ("4c11791", "two_series"): {
        "cross_sampen": 6 / 7_776,
        "cross_apen": 66 / 7_776,
        "multivariate_sampen": 66 / 7_776,
        "sd": 7_416 / 7_776,
    },
}
# The cache's copies of these databases must match checksums that ship with the package, so
# invented files can stand in for them only in the user's data folder, which has the same layout.
PINNED_DATABASES = {
    *("bonn-eeg", "chloroplast", "ctu-uhb-ctgdb", "lh"),
    *("mood", "motionsense", "rides", "santa-fe"),
}


def recorded(topic):
    """Return the entries of one JSON file, as ``{key: {release folder: entry}}``."""
    entries = {}
    for release in RELEASES:
        if (path := release / f"{topic}.json").exists():  # The first release has fewer topics.
            for key, entry in json.loads(path.read_text("utf-8")).items():
                entries.setdefault(key, {})[release] = entry
    assert entries, f"No release has recorded its {topic}."
    return entries


NAMES, CLASSES, EXPLORERS, FLAGS = map(recorded, ("names", "classes", "explorers", "flags"))
NOTEBOOKS, EXERCISES = map(recorded, ("notebooks", "exercises"))
RECIPES, DATABASES = map(recorded, ("recipes", "databases"))
STORED_RESULTS = [
    pytest.param(release, name, id=f"{release.name}-{name}")
    for release in RELEASES
    for name in record.RESULTS
    if (release / f"{name}.nc").exists()
]
STORED_RECIPES = [
    pytest.param(release, name, id=f"{release.name}-{name}")
    for name in RECIPES
    for release in RECIPES[name]
]


def breaks(old, new):
    """Return the parameters that change the meaning of some call to the old signature."""
    positional = [parameter for parameter in old if parameter.startswith("POSITIONAL")]
    moved = [name for index, name in enumerate(positional) if new[index : index + 1] != [name]]
    lost = [name for name in old if name not in new and name not in positional]
    required = [name for name in new if name not in old and "=" not in name and "VAR_" not in name]
    return moved + lost + required


@pytest.mark.parametrize(
    ("function", "compatible"),
    [
        (lambda x, m=2, n=1, *, delay=1, r=None: 0, True),
        (lambda x, n=1, m=2, *, r=None: 0, False),
        (lambda x, m=3, *, r=None: 0, False),
        (lambda x, *, m=2, r=None: 0, False),
        (lambda x, m=2: 0, False),
        (lambda x, m=2, *, r=None, delay: 0, False),
    ],
)
def test_only_a_new_optional_argument_is_no_break(function, compatible):
    old = record.parameters(lambda x, m=2, *, r=None: 0)
    assert (breaks(old, record.parameters(function)) == []) == compatible


def test_each_name_keeps_its_arguments_and_defaults():
    for path, entries in NAMES.items():
        value = record.resolve(path)
        for old in entries.values():
            if isinstance(old, list):
                assert breaks(old, record.parameters(value)) == [], path
            else:
                assert ("class" if inspect.isclass(value) else repr(value)) == old, path


@pytest.mark.parametrize("expression", CLASSES)
def test_each_class_keeps_its_fields_and_methods(expression):
    new = record.members(eval(expression))
    for old in CLASSES[expression].values():
        assert old["bases"][0] in new["bases"]  # Its further bases are not ours to keep.
        assert set(old["attributes"]) <= set(new["attributes"])
        if "tuple" in old["bases"]:  # Another field would break unpacking.
            assert new["fields"] == old["fields"]
        assert new["fields"][: len(old["fields"])] == old["fields"]
        for name, signature in old["methods"].items():
            assert breaks(signature, new["methods"][name]) == [], name


def assert_keeps_interface(old, new):
    for name, control in old["controls"].items():
        now = new["controls"][name]
        assert now.keys() == control.keys(), name
        lost = [option for option in control.get("options", ()) if option not in now["options"]]
        assert lost == [], name
        assert all(now["ends"][0] <= end <= now["ends"][1] for end in control.get("ends", ())), name
    for name, variables in old["results"].items():
        assert variables.items() <= new["results"][name].items(), name
    assert set(old.get("attributes", ())) <= set(new.get("attributes", ()))
    for name, part in old.get("parts", {}).items():
        assert_keeps_interface(part, new["parts"][name])


@pytest.mark.parametrize("call", EXPLORERS)
def test_each_explorer_keeps_its_controls_and_results(call, monkeypatch):
    monkeypatch.chdir(next(iter(EXPLORERS[call])))  # Some calls read the release's records.
    new = json.loads(json.dumps(record.explorer(call)))
    for old in EXPLORERS[call].values():
        assert_keeps_interface(old, new)


@pytest.mark.parametrize("command", FLAGS)
def test_each_command_keeps_its_flags(command):
    assert set().union(*FLAGS[command].values()) <= set(record.flags(command))


def assert_keeps_attributes(old, new):
    for name, value in old.attrs.items():
        assert name in new.attrs
        if name not in FREE_TEXT:
            assert np.array_equal(new.attrs[name], value), name


def assert_matches_netcdf(content, path):
    old, new = xr.load_dataset(path), xr.load_dataset(io.BytesIO(content))
    assert_keeps_attributes(old, new)
    for name, variable in old.variables.items():
        xr.testing.assert_allclose(new.variables[name], variable, rtol=1e-9)
        assert_keeps_attributes(variable, new[name])


def assert_matches_table(new, old):
    assert set(old.columns) <= set(new.columns)
    compared = [name for name in old.columns if name not in FREE_TEXT]
    pd.testing.assert_frame_equal(new[compared], old[compared], rtol=1e-9)


def assert_matches_csv(content, path):
    assert_matches_table(pd.read_csv(io.BytesIO(content)), pd.read_csv(path))


def assert_matches_comparison(content, path):
    old, new = pd.read_csv(path), pd.read_csv(io.BytesIO(content))
    # The name of the test is now followed by its method, as in "Mann-Whitney (exact)".
    for table in (old, new):
        table["test"] = table["test"].str.replace(r" \(.*\)$", "", regex=True)
    release, recipe = path.parents[2].name, path.parent.name
    for measure, pvalue in CORRECTED_PVALUES.get((release, recipe), {}).items():
        old.loc[old["measure"] == measure, "pvalue"] = pvalue
    assert_matches_table(new, old)


@pytest.mark.parametrize(("release", "name"), STORED_RESULTS)
def test_a_stored_result_opens_and_is_what_we_would_store_now(release, name):
    netcdf, csv = release / f"{name}.nc", release / f"{name}.csv"
    # The input of cosen is made by arithmetic, in which older versions of xarray drop attributes.
    with xr.set_options(keep_attrs=True if name == "cosen" else "default"):
        result = record.result(name, release)
    assert_matches_netcdf(export.to_netcdf(result), netcdf)
    assert_matches_csv(export.to_csv(result), csv)
    assert_matches_csv(export.to_csv(xr.load_dataset(netcdf)), csv)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.parametrize("suffix", ["csv", "nc"])
def test_compute_writes_what_it_wrote(release, suffix, tmp_path, monkeypatch):
    monkeypatch.chdir(release)
    output = tmp_path / f"new.{suffix}"
    assert cli.main([*record.COMPUTE.split(), str(output)]) == 0
    assert_matches = assert_matches_csv if suffix == "csv" else assert_matches_netcdf
    assert_matches(output.read_bytes(), release / f"compute.{suffix}")


@pytest.mark.parametrize(("release", "name"), STORED_RECIPES)
def test_a_recipe_gives_the_study_that_it_gave(release, name, monkeypatch):
    monkeypatch.chdir(release)
    old, folder = RECIPES[name][release], release / "recipes" / name
    files = record.run_recipe(old["source"], folder / "recipe.json")
    assert set(old["files"]) <= set(files)
    assert_matches_csv(files["table.csv"], folder / "table.csv")
    if "comparison.csv" in old["files"]:
        assert_matches_comparison(files["comparison.csv"], folder / "comparison.csv")


@pytest.mark.parametrize("release", RECIPES["paired"], ids=lambda release: release.name)
def test_the_workbench_runs_a_released_recipe(release):
    folder = release / "recipes" / "paired"
    with contextlib.closing(ir.workbench(release / "records")) as workbench:
        workbench.study.load_recipe(folder / "recipe.json")
        workbench.study.controls["run"].click()
        assert workbench.error == ""
        study = workbench.study.result
    assert_matches_csv(export.table_to_csv(study.table), folder / "table.csv")
    comparison = export.table_to_csv(study.comparison.reset_index())
    assert_matches_comparison(comparison, folder / "comparison.csv")


@pytest.mark.parametrize("variable", ["IRREGULARITY_DATA", "IRREGULARITY_CACHE"])
def test_each_database_is_found_where_a_release_put_it(variable, tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path / "empty"))
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path / "empty"))
    for name, entries in DATABASES.items():
        if variable == "IRREGULARITY_CACHE" and name in PINNED_DATABASES:
            continue
        for release, old in entries.items():
            monkeypatch.setenv(variable, str(tmp_path / release.name))
            for file in old["files"]:
                path = tmp_path / release.name / file
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(b"invented")
            assert set(old["records"]) <= set(ir.datasets.records(name, on_disk=True)), name


@pytest.mark.parametrize("release", DATABASES["mitdb"], ids=lambda release: release.name)
def test_a_cached_record_is_read_as_it_was(release, tmp_path):
    cache = shutil.copytree(release / "downloads", tmp_path / "cache")
    assert_matches_netcdf(export.to_netcdf(record.cached_intervals(cache)), release / "cached.nc")


def test_the_cache_keeps_its_default_location(tmp_path, monkeypatch):
    monkeypatch.delenv("IRREGULARITY_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    folder = re.escape(platformdirs.user_cache_dir("irregularity"))
    assert re.search(rf"{folder}\.?(\s|$)", record.printed_by("data", "mitdb"))


def output_of(function, /, *args, **kwargs):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        function(*args, **kwargs)
    return text.getvalue()


def test_each_exercise_keeps_its_name_and_its_data_arguments():
    unanswered = output_of(ir.course.check, ..., bool, "")
    for key, entries in EXERCISES.items():
        lesson, name = key.split()
        for arguments in entries.values():
            data = dict.fromkeys(arguments)
            assert output_of(ir.course.check_exercise, int(lesson), name, ..., **data) == unanswered


def run_cell(cell, variables):
    """Run a cell. If it ends by showing an explorer, only check the arguments of that call.

    Explorers are slow to make, and another test makes each of them once.
    """
    module = ast.parse(cell)
    last = module.body[-1] if module.body else None
    if isinstance(last, ast.Expr) and isinstance(last.value, ast.Call):
        function = ast.unparse(last.value.func)
        if re.fullmatch(r"ir\.(explore|explorers\.\w+|workbench)", function):
            bind = f"__import__('inspect').signature({function}).bind"
            last.value.func = ast.parse(bind, mode="eval").body
    exec(compile(module, "<cell>", "exec"), variables)


def only_displays(cell):
    return all(isinstance(statement, ast.Expr) for statement in ast.parse(cell).body)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_copy_of_a_released_notebook_runs_and_its_solutions_pass(name, tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))  # The simulations are quicker.
    monkeypatch.chdir(tmp_path)
    # Every copy of lesson 11 reads this explorer's results, so the copies share one.
    monkeypatch.setattr(ir.explorers, "cohorts", functools.cache(ir.explorers.cohorts))
    right = output_of(ir.course.check, True, bool, "")
    already_run = set()
    for cells in NOTEBOOKS[name].values():
        variables, check = {"display": repr}, None
        for cell in cells:
            # A cell that two releases share runs again only if later cells may need its variables.
            if cell not in already_run or not only_displays(cell):
                run_cell(cell, variables)
            if check:  # The solution follows the exercise's check.
                assert output_of(run_cell, check, variables).endswith(right), check
            check = cell if any(record.exercises_in(cell)) else None
        already_run.update(cells)
