from dataclasses import dataclass

import numpy as np
import pytest
import yaml

from funbialign import InputError, flags
from funbialign.options import SearchOptions, Stage, declared, option
from study.experiments.simulations import curves_of
from study.loading import load_settings
from study.paths import Study
from study.report.overview import PAPER_ITEMS
from study.settings import datasets, schema, searches
from study.targets import figures_of, simulation_files, tables_of
from tests.helpers import PROJECT

ENTRY = {"length": 5, "min_occurrences": 3}
DEFAULTS = PROJECT / "config.yaml"


@pytest.fixture
def settings(tmp_path):
    def load(**changes):
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump(changes))
        return load_settings([DEFAULTS, tmp_path / "mine.yaml"])

    return load


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"simulaton": {}}, "Did you mean 'simulation'"),
        ({"version": 2}, "Upgrade"),
        ({"simulation": {"noise": [1, -1]}}, r"simulation\.noise\.1: -1 is less"),
        ({"simulation": {"curve_length": 501}}, "do not fit"),
        ({"simulation": {"motifs_per_set": 3}}, "mixed_noise"),
        ({"probkma": {"max_length": 50}}, "max_length"),
        ({"datasets": {"x": {"fiel": "a.csv", **ENTRY}}}, "Did you mean 'file'"),
        ({"datasets": {"x": {"file": "{a}.csv", **ENTRY}}}, "braces"),
        ({"datasets": {"x": ENTRY}}, "exactly one of"),
        ({"datasets": {"../x": {"example": "co2", **ENTRY}}}, "becomes a folder"),
        ({"datasets": {"x": {"url": "http://127.0.0.1/a.csv", **ENTRY}}}, "sha256"),
        ({"datasets": {"x": {"faostat": "ZZ", **ENTRY}}}, "bulk archive"),
        ({"datasets": {"elnino": {"length": 24.0}}}, "not of type"),
        ({"datasets": {"elnino": {"lengths": [30, 20]}}}, "shortest and the longest"),
        ({"datasets": {"elnino": {"length": 9, "lengths": [9, 20]}}}, "one of the two"),
        ({"datasets": {"elnino": {"lengths": [9, 20], "length_range": [9, 20]}}}, "earlier name"),
        ({"datasets": {"elnino": {"transform": "lgo"}}}, "Did you mean 'log'"),
        ({"datasets": {"elnino": {"min_occurrences": [3, 1]}}}, "min_occurrences"),
        ({"datasets": {"elnino": {"smoothing": "splin"}}}, "Did you mean 'spline'"),
    ],
)
def test_mistakes_are_reported_with_their_place(settings, changes, message):
    with pytest.raises(InputError, match=f"config.yaml: .*{message}"):
        settings(**changes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            DEFAULTS.read_text() + "datasets:\n  sea: {file: sea.csv}\n",
            r"line \d+: the key 'datasets' is already on",
        ),
        ("datasets:\n  a:\n    file: a\n    file: b\n", "line 4: the key 'file' is already on line 3"),
        ("datasets:\n\ta: 1\n", "line 2 is not valid YAML"),
        ("mirror: a\nsimulation: {noise: [1, 2\nscrimp: {}\n", "line 2 is not valid YAML"),
        ("mirror: 2001-13-45\n", "a value cannot be read"),
        ("# nothing\n", "it holds no settings"),
    ],
)
def test_bad_yaml_is_refused_with_file_and_line(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=f"mine.yaml: {message}"):
        load_settings([DEFAULTS, tmp_path / "mine.yaml"])


def test_a_stored_config_with_lengths_is_renamed(settings):
    old, new = ({name: [20, 50]} for name in ("lengths", "length_range"))
    loaded = settings(datasets={"elnino": old}, experiments={"mine": old})
    assert loaded == settings(datasets={"elnino": new}, experiments={"mine": new})


def test_values_from_the_command_line_get_their_types():
    sea = {"file": "2020", "length": "12", "min_occurrences": ["3"], "channels": "true", "item": "007"}
    sea["smoothing"] = {"method": "spline", "penalty": "0.5"}
    given = {
        "mirror": "null",
        "simulation": {"seed": "2", "noise": "0.5"},
        "datasets": {"elnino": "null", "sea": sea},
    }
    loaded = load_settings([DEFAULTS], given)
    assert (loaded["mirror"], loaded["simulation"]["seed"], loaded["simulation"]["noise"]) == (None, 2, [0.5])
    assert "elnino" not in loaded["datasets"]
    typed = {
        "length": [12],
        "min_occurrences": [3],
        "channels": True,
        "smoothing": {"method": "spline", "penalty": 0.5},
    }
    assert loaded["datasets"]["sea"] == sea | typed


def test_the_released_config_plans_the_same_study():
    study = Study("results", load_settings([DEFAULTS, PROJECT / "tests/release/config.yaml"]))
    assert set(PAPER_ITEMS) < set(figures_of(study) | tables_of(study))
    assert datasets.search_options(study.datasets["elnino"]) == SearchOptions((18,), (3,))
    assert datasets.search_options(study.datasets["world_inflation"]) == SearchOptions(
        (12,), (4,), "local_linear", 1.5
    )


def test_a_declared_option_becomes_a_flag_a_key_and_a_param(monkeypatch, settings):
    @dataclass(frozen=True)
    class Extended(SearchOptions):
        depth: int = option("how deep", 1, least=1, stage=Stage.FOREST)

    for module in flags, schema, datasets, searches:
        monkeypatch.setattr(module, "SearchOptions", Extended)
    monkeypatch.setattr(schema, "config_schema", schema.config_schema.__wrapped__)
    assert flags.parser().parse_args(["find", "a.csv", "--out", "b", "--depth", "3"]).depth == 3
    entry = settings(datasets={"elnino": {"depth": 3}})["datasets"]["elnino"]
    assert datasets.search_options(entry).at(Stage.FOREST)["depth"] == 3
    assert [entry.name for entry in declared(SearchOptions) if entry.stage is None] == ["length"]


def test_the_defaults_plan_all_30_figures_and_3_tables(settings):
    study = Study("results", settings())
    assert len(PAPER_ITEMS) == 33
    assert set(PAPER_ITEMS) < set(figures_of(study) | tables_of(study))
    assert sum(file.endswith(".png") for file in simulation_files(study)) == 26
    assert "figure_S5_occurrences12" in figures_of(
        Study("results", settings(simulation={"occurrences": [8, 10, 12]}))
    )


@pytest.mark.parametrize(
    "entry", [{"file": "mine.csv", **ENTRY}, {"faostat": "CP"}, {"element": "Standard Deviation"}]
)
def test_other_data_under_a_case_studys_name_are_not_its_figure(settings, entry):
    figures = figures_of(Study("results", settings(datasets={"temperature": entry})))
    assert "figure_5" in figures
    assert "figure_6" not in figures


def test_a_curve_depends_only_on_its_own_settings():
    def curve_of_set_3(motif_sets, seed=1):
        cell = {"occurrences": 8, "motifs_per_set": 4, "curve_length": 7001, "motif_length": 41}
        return curves_of(cell | {"seed": seed, "motif_sets": motif_sets, "sigma": 0.5, "shift": 10})[3].values

    np.testing.assert_array_equal(curve_of_set_3([3]), curve_of_set_3([1, 2, 3]))
    assert not np.array_equal(curve_of_set_3([3]), curve_of_set_3([3], seed=2))
