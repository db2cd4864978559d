import numpy as np
import pytest
import yaml
from snakemake.utils import update_config
from study import needs
from study.overview import PAPER_ITEMS
from study.plan import Plan
from study.settings import READING_KEYS, checked_settings, read_yaml
from study.simulations import grid_curves, grid_designs

from funbialign import InputError
from tests.helpers import PROJECT

ENTRY = {"length": 5, "min_occurrences": 3}


def settings(**changes):
    config = yaml.safe_load((PROJECT / "config.yaml").read_text())
    update_config(config, changes)
    return checked_settings(config)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"simulaton": {}}, "Did you mean 'simulation'"),
        ({"version": 2}, "Upgrade"),
        ({"simulation": {"noise": [1, -1]}}, r"simulation\.noise\.1: -1 is less"),
        ({"simulation": {"curve_length": 501}}, "do not fit"),
        ({"simulation": {"motifs_per_set": 3}}, "mixed_noise"),
        ({"probkma": {"max_length": 50}}, "max_length"),
        ({"datasets": {"x": {"file": "absent.csv", **ENTRY}}}, "datasets.x: there is no file .*absent.csv"),
        ({"datasets": {"x": {"fiel": "a.csv", **ENTRY}}}, "Did you mean 'file'"),
        ({"datasets": {"x": {"file": "{a}.csv", **ENTRY}}}, "braces"),
        ({"datasets": {"x": ENTRY}}, "exactly one of"),
        ({"datasets": {"../x": {"example": "co2", **ENTRY}}}, "becomes a folder"),
        ({"datasets": {"x": {"url": "http://127.0.0.1/a.csv", **ENTRY}}}, "sha256"),
        ({"datasets": {"x": {"faostat": "ZZ", **ENTRY}}}, "bulk archive"),
        ({"datasets": {"elnino": {"length": 24.0}}}, "not of type"),
        ({"datasets": {"elnino": {"smoothing": "splin"}}}, "Did you mean 'spline'"),
    ],
)
def test_mistakes_are_reported_with_their_place(changes, message):
    with pytest.raises(InputError, match=f"config.yaml: .*{message}"):
        settings(**changes)


def test_the_schema_takes_every_option_of_the_reader():
    assert set(READING_KEYS) < set(read_yaml("schemas/config.schema.yaml")["$defs"]["dataset"]["properties"])


def test_the_defaults_plan_all_30_figures_and_3_tables():
    plan = Plan("results", settings())
    assert len(PAPER_ITEMS) == 33
    assert set(PAPER_ITEMS) < set(plan.figures | plan.tables)
    assert len(plan.simulation_figures()) == 26
    assert (
        "figure_S5_occurrences12"
        in Plan("results", settings(simulation={"occurrences": [8, 10, 12]})).figures
    )


def test_a_curve_depends_only_on_its_own_settings():
    def curve_of_set_3(motif_sets, seed=1):
        return grid_curves(grid_designs(8, seed, motif_sets, 4, 7001, 41, {}), 8, 0.5, seed, 10)[3][0]

    np.testing.assert_array_equal(curve_of_set_3([3]), curve_of_set_3([1, 2, 3]))
    assert not np.array_equal(curve_of_set_3([3]), curve_of_set_3([3], seed=2))


def test_a_forests_resources_follow_its_input(tmp_path):
    (tmp_path / "large").write_bytes(bytes(16_000_000))
    for need in needs.forest_memory, needs.forest_minutes:
        assert need(None, [str(tmp_path / "large")]) > 2 * need(None, [])
