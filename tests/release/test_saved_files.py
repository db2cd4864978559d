"""Files that earlier releases wrote open whole. write_files.py and write_motifs.py made most of them."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from funbialign import Curves, Forest, Motifs, build_forest
from funbialign.core.files import sha256
from funbialign.core.tables import Kind
from funbialign.data.labels.locating import examples_in
from study.jobs.provenance import read_record, source_checksums
from study.leftovers import find_leftovers
from tests.release.write_files import FOLDER, stations, waves
from tests.release.write_motifs import recording


def assert_are_the_stations(curves):
    expected = stations()
    assert (curves.names, curves.channels, curves.unit) == (("Côte nord", "south"), ("level", "flow"), "m³")
    for values, original in zip(curves.values, expected.values, strict=True):
        np.testing.assert_allclose(values, original)
        assert np.isnan(values).sum(axis=0).tolist() == [4, 3]
    for times, original in zip(curves.times, expected.times, strict=True):
        assert (times.name, str(times.tz)) == ("when", "Europe/Rome")
        assert times.tolist() == original.tolist()


def test_saved_curves():
    assert_are_the_stations(Curves.load(FOLDER / "curves.npz"))


def test_a_saved_forest_is_the_one_built_today():
    saved = Forest.load(FOLDER / "forest.npz")
    assert_are_the_stations(saved.curves)
    built = build_forest(stations(), 8, scale_channels=True, ignore_amplitude=True)
    assert saved.length == 8
    np.testing.assert_array_equal(built.children, saved.children)
    np.testing.assert_allclose(built.heights, saved.heights, rtol=1e-9)


@pytest.mark.parametrize("representative", ["lowest", "elbow"])
def test_a_saved_forest_gives_the_same_motifs(representative):
    result = Forest.load(FOLDER / "forest.npz").discover(3, representative=representative)
    assert result.n_candidates == 21
    for name in ("motifs", "occurrences"):
        table = pd.read_csv(io.StringIO(getattr(result, name).to_csv(index=False)))
        pd.testing.assert_frame_equal(table, pd.read_csv(FOLDER / f"{representative}_{name}.csv"), rtol=1e-9)


def test_merged_and_rejected_shapes_of_the_release_still_apply(tmp_path):
    saved = Motifs.load(FOLDER / "motifs_rejecting_3.npz")
    assert (
        saved.occurrences.start.tolist()
        == pd.read_csv(FOLDER / "motifs_rejecting_3_occurrences.csv").start.tolist()
    )
    kinds = np.array([2, 1, 0, 2, 0, 1, 1, 2])
    others, starts = recording(kinds, phase=999)
    saved.save(tmp_path / "motifs.npz")
    for known in saved, Motifs.load(tmp_path / "motifs.npz"):
        np.testing.assert_allclose(known.match(others).occurrences.start, starts[kinds < 2], atol=3)


@pytest.mark.parametrize("name", ["found", "shortlist", "pattern", "absent", "found_3", "named_3"])
def test_saved_motifs_open_whole_and_still_find_their_events(name, tmp_path):
    saved = Motifs.load(FOLDER / f"motifs_{name}.npz")
    by_name = {"shortlist": Kind.SHORTLIST, "pattern": Kind.MATCHED, "absent": Kind.MATCHED}
    assert saved.kind is by_name.get(name, Kind.FOUND)
    for table, suffix in (saved.motifs, ""), (saved.occurrences, "_occurrences"):
        written = pd.read_csv(
            io.StringIO(table.drop(columns="interval", errors="ignore").to_csv(index=False))
        )
        pd.testing.assert_frame_equal(written, pd.read_csv(FOLDER / f"motifs_{name}{suffix}.csv"))
    assert ("interval" in saved.occurrences) == ("duration" in saved.occurrences)
    again, places = saved.match(saved.curves), ["motif", "start", "stop"]
    assert again.motifs.n_occurrences.tolist() == saved.motifs.n_occurrences.tolist()
    np.testing.assert_allclose(again.occurrences[places], saved.occurrences[places], atol=3)

    kinds = np.array([1, 0, 0, 1, 0, 1])
    others, starts = recording(kinds, phase=999)
    saved.save(tmp_path / "motifs.npz")
    for matched in saved.match(others), Motifs.load(tmp_path / "motifs.npz").match(others):
        for kind, motif in enumerate(matched.motifs.motif):
            rows = matched.occurrences_of(motif)
            np.testing.assert_allclose((rows.start + rows.stop) / 2, starts[kinds == kind] + 20, atol=8)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Part of a folder in which the workflow of commit c997029 searched waves.csv at length 8."""
    monkeypatch.chdir(shutil.copytree(FOLDER / "run", tmp_path / "run"))
    return Path("results/datasets/waves")


def test_a_forest_that_stopped_early_gives_the_same_motifs_and_grows_on(run):
    saved = Forest.load(run / "work/forest_8.npz")
    assert "up to 8" in repr(saved)
    np.testing.assert_array_equal(saved.curves.values[0], Curves.load(run / "work/curves.npz").values[0])
    for name in ("motifs", "occurrences"):
        pd.testing.assert_frame_equal(getattr(saved.discover(3), name), pd.read_csv(run / f"{name}.csv"))
    np.testing.assert_array_equal(saved.children, build_forest(waves(400), 8).children)


def test_records_of_provenance_still_say_what_was_read_and_made(run):
    assert source_checksums(f"{run}/work/curves.npz") == {"waves.csv": sha256("waves.csv")}
    assert read_record(f"{run}/work/forest_8.npz")["packages"]["funbialign"] == "0.1.0"
    assert find_leftovers([f"{run}/work/curves.npz"]) == [run / "work/forest_8.npz"]


def test_the_table_of_examples_as_the_page_of_b1cee0e_wrote_it(tmp_path):
    text = """\ufeffname,curve,start_time,end_time
"'=rise, ""big""\","Côte nord","2021-03-27 20:00:00+01:00","2021-03-28 05:00:00+02:00"
"ignore","south","2021-03-27 00:00:00+01:00","2021-03-27 07:00:00+01:00"
"""
    (tmp_path / "examples.csv").write_text(text, encoding="utf-8")
    examples = examples_in(tmp_path / "examples.csv", stations())
    assert {name: spans.tolist() for name, spans in examples.named.items()} == {'=rise, "big"': [[20, 29]]}
    assert examples.ignored.tolist() == [[90, 98]]
