"""A folder of results holds one analysis whole, and never loses what a user has put there."""

import json
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from funbialign import InputError, Motifs, __version__, find_motifs, match
from funbialign.cli import main
from funbialign.data import transform
from funbialign.report import write_report
from tests.search.test_examples import recording, table

CURVE, STARTS = recording("hump", "wave")


@pytest.fixture(scope="module")
def analyses():
    return {kind: find_motifs(CURVE, examples=table((f"my {kind}", own[0]))) for kind, own in STARTS.items()}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_failed_write_leaves_the_earlier_results(analyses, tmp_path, monkeypatch):
    write_report(analyses["hump"], tmp_path, title="first", export=["bed"])
    before = contents(tmp_path)
    monkeypatch.setattr("funbialign.report.outputs.save_motifs", lambda *_: Path("/no/such/file").read_text())
    with pytest.raises(FileNotFoundError):
        write_report(analyses["wave"], tmp_path, title="second")
    assert contents(tmp_path) == before


def test_an_interrupted_exchange_says_so_until_it_is_repeated(analyses, tmp_path, monkeypatch, capsys):
    write_report(analyses["hump"], tmp_path, title="first", export=["bed"])
    replace = Path.replace

    def interrupted(path, target):
        if target == tmp_path / "shapes.csv":
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupted)
        write_report(analyses["wave"], tmp_path, title="second")
    assert (tmp_path / "INCOMPLETE.txt").exists() and not (tmp_path / "report.html").exists()
    assert main(["match", str(tmp_path), "any.csv"]) == 1 and "incomplete" in capsys.readouterr().err
    write_report(analyses["wave"], tmp_path, title="second")
    assert not (tmp_path / "INCOMPLETE.txt").exists() and not (tmp_path / "bed").exists()


def test_two_writers_at_once_leave_one_analysis(analyses, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda kind: write_report(analyses[kind], tmp_path, title="both"), [*analyses] * 2))
    (name,) = Motifs.load(tmp_path / "motifs.npz").motifs.name
    for file in "report.html", "shortlist.csv", "shortlist_occurrences.csv", "by_curve.csv", "shapes.csv":
        assert name in (tmp_path / file).read_text()


@pytest.fixture(params=["command", "write_report"])
def write(request, analyses, tmp_path, monkeypatch, capsys):
    """Writes the results of a curve of some name into the folder out, and returns the refusal, if any."""
    monkeypatch.chdir(tmp_path)

    def write(name, *export):
        if request.param == "command":
            analyses["hump"].save("known.npz")
            pd.DataFrame({name: CURVE}).to_csv("curve.csv", index=False)
            flags = [f"--export={kind}" for kind in export]
            failed = main(["match", "known.npz", "curve.csv", "--out", "out", *flags])
            return capsys.readouterr().err if failed else None
        try:
            write_report(analyses["hump"].match({name: CURVE}), "out", title=name, export=export)
        except InputError as error:
            return str(error)

    return write


def test_what_was_edited_or_added_stops_a_rerun_and_nothing_changes(write):
    assert write("first", "audacity") is None
    for name in "shortlist.csv", "report.html", "motifs.npz", "audacity/first.txt", "audacity/mine.txt":
        with (path := Path("out", name)).open("ab") as stream:
            stream.write(b"my own row\n")
        before = contents(Path("out"))
        assert f"edited or added: {name!r}. Move that" in write("second")
        assert contents(Path("out")) == before
        path.unlink()
    assert write("second") is None


def test_labels_of_an_earlier_input_go_and_a_users_other_files_stay(write):
    assert write("first", "audacity", "raven", "bed") is None
    for name in "notes.txt", "groups.csv", "bed/.hidden":
        Path("out", name).write_text("mine")
    assert write("second", "audacity") is None
    assert sorted(map(str, Path("out").glob("*/*"))) == ["out/audacity/second.txt", "out/bed/.hidden"]
    assert not Path("out/raven").exists()
    assert Path("out/notes.txt").read_text() == Path("out/groups.csv").read_text() == "mine"


def test_a_rerun_clears_up_after_a_killed_run(write):
    killed = (
        "import os, pathlib, funbialign.report.folder as folder\n"
        "with folder.replacing_results(pathlib.Path('out')) as new:\n"
        "    (new / 'shortlist.csv').write_text('half')\n"
        f"    os.kill(os.getpid(), {signal.SIGKILL})"
    )
    assert subprocess.run([sys.executable, "-c", killed]).returncode == -signal.SIGKILL
    assert list(Path("out").glob(".partial-*/shortlist.csv"))
    assert write("first") is None
    assert not list(Path("out").glob(".partial-*"))


@pytest.mark.parametrize(
    ("manifest", "advice"),
    [(None, "Rename this folder"), ("[", "Rename this folder"), ('{"version": 2, "files": {}}', "Upgrade")],
    ids=["of release 0.2.0", "damaged", "of a later release"],
)
def test_results_without_a_known_manifest_open_but_are_not_replaced(write, manifest, advice):
    assert write("first", "bed") is None
    Path("out/.funbialign-manifest.json").unlink()
    if manifest:
        Path("out/.funbialign-manifest.json").write_text(manifest)
    before = contents(Path("out"))
    assert advice in write("second")
    assert contents(Path("out")) == before
    np.save("new.npy", CURVE)
    assert main(["match", "out", "new.npy"]) == 0


def test_a_manifest_cannot_have_other_files_deleted(write):
    assert write("first") is None
    manifest = json.loads(Path("out/.funbialign-manifest.json").read_text())
    for name in "../outside.csv", "inside.csv":
        Path("out", name).write_bytes(Path("out/shapes.csv").read_bytes())
        manifest["files"][name] = manifest["files"]["shapes.csv"]
    Path("out/.funbialign-manifest.json").write_text(json.dumps(manifest))
    assert write("second") is None
    assert Path("outside.csv").exists() and Path("out/inside.csv").exists()


def test_a_folder_that_cannot_be_written_is_noticed_before_the_file_is_read(tmp_path, monkeypatch, capsys):
    def refuse(dir):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("funbialign.report.folder.TemporaryFile", refuse)
    assert main(["find", "absent.csv", "--out", str(tmp_path / "out")]) == 1
    assert "Permission denied. Choose a place that can be written" in capsys.readouterr().err


def without_each_part(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        part = tree.pop(key)
        yield
        tree.update({key: part}) if isinstance(tree, dict) else tree.insert(key, part)
        if isinstance(part, dict) or key == "lists":
            yield from without_each_part(part)


def test_saved_motifs_that_are_cut_short_or_lack_a_part_are_refused(analyses, tmp_path):
    write_report(analyses["hump"], tmp_path, title="first")
    path = tmp_path / "motifs.npz"
    whole, arrays = path.read_bytes(), dict(np.load(path))
    header = json.loads(str(arrays["header"]))
    damaged = [whole[:size] for size in (0, 3, 200, 1000, len(whole) // 2, len(whole) - 30)]
    for _ in without_each_part(arrays):
        np.savez(path, **arrays)
        damaged.append(path.read_bytes())
    for _ in without_each_part(header["lists"]):
        np.savez(path, **arrays | {"header": json.dumps(header)})
        damaged.append(path.read_bytes())
    for data in damaged:
        path.write_bytes(data)
        with pytest.raises(InputError, match=r"motifs\.npz"):
            Motifs.load(path)


def test_the_commands_take_examples_a_tolerance_and_formats(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"value": CURVE}).to_csv("curve.csv", index=False)
    table(("=wave", STARTS["wave"][0]), ("nothing", 10)).to_csv("examples.csv", index=False)
    assert main(["find", "curve.csv", "--examples", "examples.csv", "--export", "raven", "bed"]) == 0
    assert re.search(r"=wave .*beyond chance\n.*nothing .*may be chance", capsys.readouterr().out)
    assert "'=wave" in Path("curve_motifs/shortlist.csv").read_text(encoding="utf-8-sig")
    assert Path("curve_motifs/bed/events.bed").read_text().count("=wave") == 10
    assert main(["match", "curve_motifs", "curve.csv", "--tolerance", "0"]) == 0
    assert pd.read_csv("curve_matches/shortlist.csv").n_occurrences.sum() == 0
    assert main(["find", "curve.csv", "--examples", "curve_motifs/shortlist_occurrences.csv"]) == 1
    assert "would replace this file" in capsys.readouterr().err


def test_the_methods_say_what_was_done_and_an_edited_text_is_kept(tmp_path):
    curves = {f"<{place}>": np.tile([1, 5, 2, 4, 1, 1, 1, 1], 2 + place) for place in range(6)}
    found = match([0, 1.6, 0.7, 1.4], transform(curves, "log"))
    sheet = pd.DataFrame({"curve": list(curves), "subject": list("aabbcd"), "group": ["x", "y"] * 3})
    for _ in range(2):
        write_report(found, tmp_path, title="*mine*", settings={"tolerance": 0.3}, groups=sheet)
    text = (tmp_path / "methods.md").read_text()
    for part in (
        r"\*mine\*: 6 curves",
        "transformed by the method log",
        "not tested against chance",
        "within 2 subjects",
        "found in one group only: 'c', 'd'",
        "tolerance = 0.3",
        f"funbialign {__version__}",
        "doi:10.1007/s11222-024-10537-y",
    ):
        assert part in text
    assert (tmp_path / "groups.pdf").read_bytes().startswith(b"%PDF")
    for name, content in ("methods.md", text.replace("We", "I")), ("shortlist.png", "my own picture"):
        (tmp_path / name).write_text(content)
        with pytest.raises(InputError, match=f"edited or added: {name!r}"):
            write_report(found, tmp_path, title="")
        (tmp_path / name).unlink()
