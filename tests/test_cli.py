import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from funbialign import Motifs, discover, find_motifs
from funbialign.cli import main
from funbialign.data import read_curves, remove, smooth
from tests.helpers import AWKWARD_NAMES, planted, walk, write_cohort

FRAME = pd.DataFrame(
    {name: walk(80, i) for i, name in enumerate(AWKWARD_NAMES)}, pd.date_range("2020", periods=80, name="day")
)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("data.csv")

    def run(options, file="data.csv"):
        return main(
            ["discover" if "--length " in options else "find", file, "--out", "out", *options.split()]
        )

    return run


def test_tables_equal_the_librarys_and_names_stay_text(run, tmp_path):
    assert (
        run(
            "--length 8 --min-occurrences 3 --smooth spline --penalty 2 --representative elbow "
            "--ignore-amplitude"
        )
        == 0
    )
    result = discover(smooth(FRAME, "spline", penalty=2), 8, 3, representative="elbow", ignore_amplitude=True)
    pd.testing.assert_frame_equal(pd.read_csv("out/motifs.csv"), result.motifs)
    pd.testing.assert_frame_equal(pd.read_csv("out/shortlist.csv"), result.shortlist().motifs)
    rows = pd.read_csv("out/occurrences.csv")
    assert set(rows.curve) == {*AWKWARD_NAMES, "'=1+1"} - {"=1+1"}
    assert rows.start_time.tolist() == result.occurrences.start_time.astype(str).tolist()
    assert (tmp_path / "out/occurrences.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert len(list((tmp_path / "out").iterdir())) == 17


def test_several_settings_share_the_tables_and_may_replace_earlier_results(run):
    assert (
        run("--length 8 --min-occurrences 3")
        == run("--length 8 12 --min-occurrences 3 4 --shortlist-size 2")
        == 0
    )
    counts = pd.read_csv("out/shortlist.csv").groupby(["length", "min_occurrences"]).size()
    assert counts.to_dict() == {(8, 3): 2, (8, 4): 2, (12, 3): 2, (12, 4): 2}


def test_a_file_is_all_that_is_needed(run, tmp_path, capsys):
    curve = planted(5)[0]
    np.save("curve.npy", curve)
    assert main(["find", "curve.npy"]) == main(["find", "curve.npy"]) == 0
    found = find_motifs(curve)
    pd.testing.assert_frame_equal(pd.read_csv("curve_motifs/shortlist.csv"), found.motifs)
    assert not (tmp_path / "curve_motifs/motifs.csv").exists()
    np.testing.assert_allclose(
        pd.read_csv("curve_motifs/shapes.csv").query("motif == 1").value, found.shape(1)
    )
    assert run("--length-range 10 20 --remove trend season --period 7") == 0
    expected = find_motifs(remove(FRAME, ["trend", "season"], period=7), length_range=(10, 20))
    assert pd.read_csv("out/shortlist_occurrences.csv").stop.tolist() == expected.occurrences.stop.tolist()


def test_noise_is_said_to_hold_nothing_and_its_guesses_stay_in_the_tables(run, capsys):
    np.save("noise.npy", np.random.default_rng(0).normal(size=500))
    assert run("", "noise.npy") == 0
    listed, lines = pd.read_csv("out/shortlist.csv"), capsys.readouterr().out.splitlines()
    assert len(listed) > 1 and not listed.beyond_chance.any()
    assert lines[:2] == [
        "Nothing recurs beyond chance.",
        f"The tables also hold {len(listed)} motifs that chance could explain.",
    ]


def test_all_stages_keep_to_the_threads_given(run, monkeypatch):
    def no_thread(executor, work, *arguments):
        raise AssertionError(f"{work} was given to another thread")

    monkeypatch.setattr("concurrent.futures.ThreadPoolExecutor.submit", no_thread)
    assert run("--threads 1") == 0


def test_p_values(run):
    np.save("curve.npy", planted(8)[0])
    assert run("--length 30 --min-occurrences 4 --surrogates 9 --seed 1 --threads 1", "curve.npy") == 0
    assert pd.read_csv("out/shortlist.csv").p_value[0] == 0.1


@pytest.mark.parametrize(
    ("options", "file", "message"),
    [
        ("--length 8", "absent.csv", "absent.csv: there is no such file"),
        ("--length 800", "data.csv", "data.csv: length 800 does not fit"),
        ("--length 8 --bandwidth 2", "data.csv", "without --smooth"),
        ("--length 8", "out/motifs.csv", "would replace this file"),
    ],
)
def test_bad_input_gets_one_message(run, tmp_path, capsys, options, file, message):
    assert run(f"{options} --min-occurrences 3", file) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_users_file_is_not_replaced(run, tmp_path, capsys):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/report.html").write_text("my thesis")
    assert run("--length 8 --min-occurrences 3") == 1
    assert "will not replace" in capsys.readouterr().err
    assert (tmp_path / "out/report.html").read_text() == "my thesis"


def test_the_command_asks_for_the_subjects_and_takes_the_answer(run, tmp_path, capsys):
    write_cohort(tmp_path / "data")
    sheet = pd.read_csv("data/arms.csv").assign(Mouse=np.arange(12) // 2, site=[101, 205, 317] * 4)
    sheet.to_csv("data/arms.csv", index=False)
    assert run("--samples data/arms.csv --group arm", "data") == 1
    assert "Try: --subject Mouse   # 6 subjects" in capsys.readouterr().err
    assert (
        run("--samples data/arms.csv --group arm --subject Mouse --adjust site --categories site", "data")
        == 0
    )
    assert "over 6 subjects, adjusted for site" in pd.read_csv("out/groups.csv").summary[0]
    assert "--subject Mouse --categories site" in (tmp_path / "out/report.html").read_text()


def test_groups_are_compared_and_the_motifs_found_again(run, tmp_path, capsys):
    groups = write_cohort(tmp_path / "first")
    write_cohort(tmp_path / "second", seed=2)
    assert run("--samples first/arms.csv --group arm --smooth local_linear", "first") == 0
    assert "The rate of motif 1 " in capsys.readouterr().out.splitlines()[0]
    saved = Motifs.load("out/motifs.npz")
    np.testing.assert_allclose(pd.read_csv("out/groups.csv").p_value, saved.compare(groups).p_value)
    assert pd.read_csv("out/by_curve.csv").groupby("curve").group.first().to_dict() == groups

    for _ in range(2):  # it replaces its own results
        assert main(["match", "out", "second", "--samples", "second/arms.csv", "--group", "arm"]) == 0
    expected = saved.match(smooth(read_curves("second/S*.csv"), "local_linear"))
    np.testing.assert_allclose(
        pd.read_csv("second_matches/shortlist_occurrences.csv").level, expected.occurrences.level
    )
    assert main(["match", "out", "second/S1.csv", "--out", "out"]) == main(["match", "first", "second"]) == 1

    assert run("--samples first/arms.csv --adjust age", "first") == 1
    assert run("--samples first/arms.csv --group arm --adjust arm", "first") == 1
    assert "arms.csv: the effect of 'arm' cannot be told from" in capsys.readouterr().err
    assert run("--samples first/arms.csv --group arm --reference treated", "first") == 0
    assert pd.read_csv("out/groups.csv").contrast[0] == "control minus treated"

    assert run("--samples first/arms.csv", "first") == 0
    assert not (tmp_path / "out/groups.csv").exists()


def command(*arguments, **streams):
    program = "import sys; from funbialign.cli import main; sys.exit(main())"
    return subprocess.run([sys.executable, "-c", program, *map(str, arguments)], text=True, **streams)


def test_a_closed_pipe_is_no_error(tmp_path):
    (tmp_path / "a.csv").write_text("v\n1\n3\n2\n")
    reading, writing = os.pipe()
    os.close(reading)
    done = command("inspect", tmp_path / "a.csv", stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def test_an_error_of_the_system_names_the_file_that_it_concerns(tmp_path, monkeypatch, capsys):
    def refuse(path):
        raise PermissionError(13, "Permission denied", "locked")

    monkeypatch.setattr("funbialign.cli.files_of", refuse)
    assert main(["find", "locked", "--out", str(tmp_path / "results")]) == 1
    assert capsys.readouterr().err.startswith("Error: locked: Permission denied")


def test_a_file_of_one_row_brings_no_warning_from_numpy(tmp_path):
    (tmp_path / "row.csv").write_text(",".join(str(value * 1.5 % 7) for value in range(60)))
    done = command("inspect", tmp_path / "row.csv", capture_output=True)
    assert "--layout rows" in done.stderr and "Warning" not in done.stderr


def test_it_points_to_the_odd_ones_out(run, capsys):
    days = np.tile(np.sin(np.arange(24) / 24 * 2 * np.pi), (20, 1))
    days[7] *= 2
    pd.Series(days.ravel() + np.diff(walk(481)) / 30, name="load").to_csv("days.csv", index=False)
    assert run("--shortlist-size 1", "days.csv") == 0
    count = len(pd.read_csv("out/anomalies.csv"))
    assert count and f"anomalies.csv lists {count} unusual stretch" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("discover a.csv", "required: --length"),
        ("discover a.csv --length 9 --examples b.csv", "unrecognized arguments: --examples"),
        ("find a.csv --length 10 20", "unrecognized arguments: --length"),
    ],
)
def test_each_search_takes_only_its_own_flags(words, message, capsys):
    with pytest.raises(SystemExit):
        main(words.split())
    assert message in capsys.readouterr().err
