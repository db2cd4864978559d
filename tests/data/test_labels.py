"""The table of examples as people save it, and label files against their own programs' readers."""

import bioframe
import crowsetta
import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import wavfile

from funbialign import Curves, InputError, Motifs
from funbialign.core.tables import occurrence_table
from funbialign.data import read_curves
from funbialign.data.labels.locating import examples_in

VALUES = np.sin(np.arange(1000.0))
SECONDS = pd.Index(np.arange(1000) / 100, name="time (s)")
HOURS = pd.date_range("2024-03-01", periods=1000, freq="h")
SPANS = {"call": [[100, 150], [960, 1000]], "trill": [[0, 25]]}
RAVEN = "Selection\tView\tBegin Time (s)\tEnd Time (s)\t"
HEADER = "name,start_time,end_time\n"


def curves_on(axis, names=("a",)):
    return Curves.of({name: pd.Series(VALUES, axis) for name in names})


def found_in(curves, names=tuple(SPANS), shift=0):
    rows = occurrence_table(curves, np.array([1, 1, 2]), np.array([100, 960, shift]), np.array([50, 40, 25]))
    return Motifs(curves, None, pd.DataFrame({"motif": [1, 2], "name": names}), rows)


def named(path, curves):
    return {name: spans.tolist() for name, spans in examples_in(path, curves).named.items()}


def written(tmp_path, text, name="examples.csv"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return tmp_path / name


@pytest.mark.parametrize(
    ("axis", "text"),
    [
        (None, HEADER + "a,48,71"),
        (SECONDS, HEADER + "a,0.48,0.71"),
        (SECONDS, "My events\n\nName;Start time;End time;note\r\na;0,48;0,71;nice\r\n;;;\r\n"),
        (SECONDS, "end_time\tname\tstart_time\n0.712\ta\t0.478\n".encode("utf-16")),
        (HOURS, HEADER + "a,2024-03-03,2024-03-03 23:00:00"),
        (pd.Index(np.arange(1000) * 25.5), HEADER + 'a,"1,224","1,810.5"'),
        (HOURS, HEADER + "a,3/3/2024,3/3/24 11:00 PM"),
        (HOURS - pd.Timedelta(days=1), HEADER + "a,02.03.2024 00:00,02/03/2024 23:00"),
        (HOURS, HEADER + "a,45354,45354.958333"),
        (
            pd.date_range("2024-03-01", periods=1000, freq="h", tz="Europe/Rome"),
            HEADER + "a,2024-03-03 00:00,2024-03-03T22:00:00Z",
        ),
        (HOURS - HOURS[0], HEADER + "a,2 days 00:00:00,2 days 23:00:00"),
        (pd.date_range("1950", periods=1000, freq="MS"), HEADER + "a,1954-01,Dec 1955"),
        (pd.Index(np.arange(1000) * 60.0), HEADER + "a,00:48,01:11:00"),
        (pd.Index([f"p{point}" for point in range(1000)]), HEADER + "a,p48,P71"),
    ],
)
def test_times_are_written_as_in_the_data_or_as_spreadsheets_save_them(tmp_path, axis, text):
    assert named(written(tmp_path, text), curves_on(axis)) == {"a": [[48, 72]]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,5,30,x\nb,990,1200,x", "line 3: 1200 is no time of its curve, which runs from 0 to 999"),
        ("a,soon,30,x", "line 2: soon is no time"),
        ("a,505,530,y", "line 2: it lies in a gap"),
        ("a,5,6,x", "line 2: it is too short"),
        ("a,30,5,x", "line 2: it ends before it starts"),
        ("a,5,30,z", "line 2: there is no curve 'z'"),
        ("a,5,30,", "line 2: it does not say on which curve"),
        (",5,30,x", "line 2: its name is blank"),
        ("ignore,0,99,x\na,5,30,x", "line 3: it lies in a stretch named ignore"),
        ("", "holds no examples"),
    ],
)
def test_a_bad_example_gets_a_message_that_names_its_row(tmp_path, rows, message):
    curves = Curves.of({"x": VALUES, "y": np.where(abs(np.arange(1000) - 520) < 20, np.nan, VALUES)})
    with pytest.raises(InputError, match=f"examples.csv: .*{message}"):
        examples_in(written(tmp_path, "name,start_time,end_time,curve\n" + rows), curves)


def test_a_date_that_fits_in_two_ways_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 2: the date '02/03/2024' may have the day or the month first"):
        examples_in(
            written(tmp_path, HEADER + "a,02/03/2024,02/09/2024"),
            curves_on(pd.date_range("2024", periods=1000)),
        )


@pytest.mark.parametrize(
    "axis",
    [
        SECONDS,
        SECONDS + 50,
        pd.Index(np.arange(1000) * 10, name="time_ms"),
        pd.date_range("2024", periods=1000, freq="10ms"),
    ],
)
def test_the_programs_readers_get_seconds_from_the_first_point(tmp_path, axis):
    found, expected = found_in(curves_on(axis)), [("trill", 0, 0.25), ("call", 1, 1.5), ("call", 9.6, 10)]
    (audacity,), (raven,), (notes,) = (
        found.export(tmp_path / f"{kind}.txt", kind) for kind in ("audacity", "raven", "mne")
    )
    segments = crowsetta.formats.seq.AudSeq.from_file(audacity).to_seq().segments
    assert [(one.label, one.onset_s, one.offset_s) for one in segments] == expected
    boxes = crowsetta.formats.bbox.Raven.from_file(raven).to_bbox()
    assert [(one.label, one.onset, one.offset) for one in boxes] == expected and boxes[0].high_freq == 50
    events = mne.read_annotations(notes)
    assert [(one["description"], one["onset"], one["onset"] + one["duration"]) for one in events] == expected
    for path in audacity, raven, notes:
        assert named(path, found.curves) == SPANS


def test_bed_counts_from_zero_and_excludes_the_end(tmp_path):
    found = found_in(curves_on(pd.Index(5000 + 10 * np.arange(1000)), ("chr1", "chr 2")), shift=1000)
    (path,) = found.export(tmp_path / "events.bed", "bed")
    rows = bioframe.read_table(path, schema="bed4").to_numpy().tolist()
    assert rows == [
        ["chr1", 6000, 6500, "call"],
        ["chr1", 14600, 15000, "call"],
        ["chr_2", 5000, 5250, "trill"],
    ]
    path.write_text('track name="mine"\n' + path.read_text())
    assert named(path, found.curves) == SPANS | {"trill": [[1000, 1025]]}


def test_files_that_the_programs_write_are_read(tmp_path):
    events = mne.Annotations([1, 9.6, 0, 3], [0.5, 0.4, 0.25, 1], ["call", "call", "trill", "BAD_move"])
    for name in "notes.txt", "notes.csv":
        events.save(tmp_path / name, verbose=False)
        assert named(tmp_path / name, curves_on(SECONDS)) == SPANS
        assert examples_in(tmp_path / name, curves_on(SECONDS)).ignored.tolist() == [[300, 400]]
    audacity = "1.000000\t1.500000\tcall\n\\\t-1.000000\t20.5\n9,600000\t10,000000\tcall\n0\t0,25\ttrill\n"
    assert named(written(tmp_path, audacity.replace(",", "."), "a.txt"), curves_on(SECONDS)) == SPANS
    assert named(written(tmp_path, audacity.replace(".", ","), "a.txt"), curves_on(SECONDS)) == SPANS
    raven = "Selection\tView\tBegin Time (s)\tEnd Time (s)\tBegin File\tFile Offset (s)\tSpecies\n"
    raven += "".join(f"1\t{view} 1\t11.0\t11.5\tb.wav\t1.0\towl\n" for view in ("Waveform", "Spectrogram"))
    assert named(written(tmp_path, raven, "r.txt"), curves_on(SECONDS, "ab")) == {"owl": [[1100, 1150]]}


@pytest.mark.parametrize("kind", ["audacity", "raven", "mne"])
def test_several_curves_get_a_file_each_whatever_their_names(tmp_path, kind):
    found = found_in(curves_on(SECONDS, ("../P", "a b", "A_b")), shift=2000)
    paths = found.export(tmp_path / "events.txt", kind)
    assert len({path.name.casefold() for path in paths}) == 3 and {path.parent for path in paths} == {
        tmp_path / "events"
    }
    assert named(tmp_path / "events", found.curves) == SPANS | {"trill": [[2000, 2025]]}


def test_names_cannot_break_a_label_file(tmp_path, caplog):
    found = found_in(curves_on(SECONDS), ("a,b\t#1\nc", '"δ wave'))
    assert len(mne.read_annotations(found.export(tmp_path / "a.txt", "mne")[0])) == 3
    assert (
        len(crowsetta.formats.seq.AudSeq.from_file(found.export(tmp_path / "b.txt", "audacity")[0]).labels)
        == 3
    )
    assert "cannot hold every name" in caplog.text


def test_a_damaged_label_is_not_passed_over_as_a_comment(tmp_path):
    with pytest.raises(InputError, match="line 2"):
        examples_in(written(tmp_path, "# mine\n#DIV/0!\t2\ta\n3\t4\ta\n", "a.txt"), curves_on(SECONDS))


@pytest.mark.parametrize(
    "text",
    ["1\t1.5\t\n", "Begin Time (s)\tEnd Time (s)\n1\t1.5\n", "# onset, duration, description\n1,0.5,\n"],
)
def test_labels_without_a_text_are_called_event(tmp_path, text):
    assert named(written(tmp_path, text, "a.txt"), curves_on(SECONDS)) == {"event": [[100, 150]]}


@pytest.mark.parametrize("kind", ["audacity", "raven", "mne", "bed"])
@pytest.mark.parametrize(
    "names",
    [
        ("P 1", "P_1"),
        ("P_1", "P 1"),
        ("a b", "a_b", "a_b_2"),
        ("A", "a", "a_2"),
        ("a.b!", "a"),
        ("a", "a: x"),
    ],
)
def test_each_occurrence_returns_to_its_own_curve(tmp_path, kind, names):
    found = found_in(curves_on(SECONDS, names), shift=1000)
    paths = found.export(tmp_path / "events.bed", kind)
    assert named(paths[0].parent, found.curves) == SPANS | {"trill": [[1000, 1025]]}


def test_labels_of_another_curve_are_refused(tmp_path):
    curves = curves_on(SECONDS)
    with pytest.raises(InputError, match="line 1: there is no curve 'chr2'"):
        examples_in(written(tmp_path, "chr2\t100\t150\tcall\n", "events.bed"), curves)
    (tmp_path / "labels").mkdir()
    path = written(tmp_path, "1\t1.5\tcall\n", "labels/b.txt")
    for others in curves, curves_on(SECONDS, ("b: left", "b: right")):
        with pytest.raises(InputError, match=r"b\.txt: .*Name the file after it"):
            examples_in(path.parent, others)
    assert named(path, curves) == {"call": [[100, 150]]}


def test_a_curve_without_a_name_takes_the_labels_of_one_recording(tmp_path):
    wavfile.write(tmp_path / "b.wav", 100, VALUES)
    (tmp_path / "labels").mkdir()
    table = RAVEN + "Begin File\tFile Offset (s)\n1\tWaveform 1\t1\t1.5\tb.wav\t1\n"
    path, sound = written(tmp_path, table, "labels/b.txt"), read_curves(tmp_path / "b.wav")
    assert named(path, sound) == {"event": [[100, 150]]}
    assert named(written(tmp_path, "chr2\t100\t150\n", "a.bed"), Curves.of(VALUES)) == {"event": [[100, 150]]}
    written(tmp_path, table.replace("b.wav", "c.wav"), "labels/c.txt")
    with pytest.raises(InputError, match=r"there is no curve 'b\.wav'"):
        examples_in(path.parent, sound)


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(("first", "step"), [(0, 10), (5000, 1)])
def test_whole_numbers_are_positions_whatever_their_type(tmp_path, kind, first, step):
    found = found_in(curves_on(pd.Index(first + step * np.arange(1000, dtype=kind))))
    (path,) = found.export(tmp_path / "events.bed", "bed")
    assert f"a\t{first + 100 * step}\t{first + 150 * step}\tcall\n" in path.read_text()
    assert named(path, found.curves) == SPANS


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "1\t1.5\tcall\n2\t2\tclick\n3\t3.01\tcall\n"),
        ("a.txt", RAVEN + "Annotation\n1\tW\t1\t1.5\tcall\n2\tW\t2\t2\tclick\n3\tW\t3\t3\tcall\n"),
        ("a.txt", "# onset, duration, description\n1,0.5,call\n2,0.0,EDGE boundary\n3,0.01,Stimulus/S 1\n"),
        ("a.bed", "a\t100\t150\tcall\na\t200\t200\tinsertion\na\t300\t301\tsnp\n"),
    ],
)
def test_labels_of_a_moment_are_passed_over_and_counted(tmp_path, name, text, caplog):
    assert named(written(tmp_path, text, name), curves_on(SECONDS)) == {"call": [[100, 150]]}
    assert f"{name}: passed over 2 labels of fewer than 4 points" in caplog.text


def test_a_point_is_missing_only_if_all_its_channels_are(tmp_path):
    lost = np.where(abs(np.arange(1000) - 520) < 20, np.nan, VALUES)
    path = written(tmp_path, HEADER + "a,505,530")
    assert named(path, Curves.of([pd.DataFrame({"x": VALUES, "y": lost})])) == {"a": [[505, 531]]}
    with pytest.raises(InputError, match="it lies in a gap"):
        examples_in(path, Curves.of([pd.DataFrame({"x": lost, "y": lost})]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("a.txt", "", "{0}\t{0}.5\t{1}"),
        ("a.txt", RAVEN + "Annotation\r\n", "1\tWaveform 1\t{0}\t{0}.5\t{1}"),
        ("a.txt", "# MNE-Annotations\r\n# onset, duration, description\r\n", "{0},0.5,{1}"),
        ("a.bed", 'track name="a"\r\n', "a\t{0}00\t{0}50\t{1}"),
    ],
)
def test_label_files_have_no_quoting(tmp_path, name, header, row, encoding):
    names = ['"open', "café", 'shut"', '"both"', "'single'", "start_time"]
    text = header + "\r\n".join(row.format(*one) for one in enumerate(names, 1)) + "\r\n" * 30
    expected = {one: [[100 * place, 100 * place + 50]] for place, one in enumerate(names, 1)}
    assert named(written(tmp_path, text.encode(encoding), name), curves_on(SECONDS)) == expected


@pytest.mark.parametrize(
    "text",
    [
        '1\t1.5\t"owl, barred"\n',
        '# onset, duration, description\n1,0.5,"owl, barred"\n',
        'onset;duration;description\n1970-01-01 00:00:01;0,5;"owl, barred"\n',
        '"Begin Time (s)"\t"End Time (s)"\t"Species"\n1\t1.5\t"owl, barred"\n',
        'name\tstart_time\tend_time\tnote\nowl, barred\t1\t1.49\t"two\nlines"\n',
    ],
)
def test_the_quoting_of_spreadsheets_is_undone(tmp_path, text):
    assert named(written(tmp_path, text, "a.txt"), curves_on(SECONDS)) == {"owl, barred": [[100, 150]]}


@pytest.mark.parametrize("kind", ["audacity", "raven", "mne", "bed"])
@pytest.mark.parametrize(
    "axis", [None, HOURS, SECONDS + 50, pd.Index(np.arange(1000) / 20, name="time (µs)"), SECONDS * 1000]
)
def test_what_is_exported_is_read_again_on_any_axis(tmp_path, kind, axis):
    found = found_in(curves_on(axis, ("track-1",)))
    (path,) = found.export(tmp_path / ("any.bed" if kind == "bed" else "any.txt"), kind)
    assert named(path, found.curves) == SPANS


@pytest.mark.parametrize(
    ("column", "folder"), [("Begin File", ""), ("Begin Path", "C:\\my sounds\\"), ("Begin Path", "/data/")]
)
def test_ravens_selections_go_to_their_files(tmp_path, column, folder):
    rows = f"1\tWaveform 1\t1\t1.5\t{folder}a.wav\t1\n2\tWaveform 1\t12\t12.5\t{folder}b.wav\t2\n"
    path = written(tmp_path, f"{RAVEN}{column}\tFile Offset (s)\n{rows}", "a.txt")
    assert named(path, curves_on(SECONDS, "ab")) == {"event": [[100, 150], [1200, 1250]]}
    with pytest.raises(InputError, match=r"line 3: there is no curve .*b\.wav"):
        examples_in(path, curves_on(SECONDS))


@pytest.mark.parametrize(
    ("columns", "first", "second", "message"),
    [
        ("Begin File", "a.wav", "b.wav", "add the measurements Begin File and File Offset"),
        ("Begin Path", "/a.wav", "/b.wav", "add the measurements Begin File and File Offset"),
        ("File Offset (s)", "1", "2", "add the measurements Begin File and File Offset"),
        ("Begin Path\tFile Offset (s)", "/east/a.wav\t1", "/west/a.wav\t2", "fit the same curve"),
        ("Bird\tObserver", "owl\tAda", "owl\tBo", "any of the columns 'bird', 'observer'"),
        ("Annotation\tSpecies", "faint\towl", "\twren", "any of the columns 'annotation', 'species'"),
    ],
)
def test_a_selection_table_that_leaves_doubt_is_refused(tmp_path, columns, first, second, message):
    text = f"{RAVEN}{columns}\n1\tWaveform 1\t1\t1.5\t{first}\n2\tWaveform 1\t7\t7.5\t{second}\n"
    with pytest.raises(InputError, match=message):
        examples_in(written(tmp_path, text, "a.txt"), curves_on(SECONDS, "ab"))


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Species Code\tCommon Name\tConfidence\tBegin File", "x\t{}\t0.9\ta.wav"),
        ("Annotation\tSpecies", "\t{}"),
        ("Type\tAnnotation\tNotes", "song\t{}\tfaint"),
        ("Annotation\tPeak Freq (Hz)\tBegin Date\tVogel", "\tNA\t2024/3/1\t{}"),
    ],
)
def test_ravens_names_come_from_the_column_that_holds_them(tmp_path, columns, cells):
    rows = f"1\tWaveform 1\t1\t1.5\t{cells}\n2\tWaveform 1\t2\t2.5\t{cells}\n".format("owl", "wren")
    path = written(tmp_path, f"{RAVEN}{columns}\n{rows}", "a.txt")
    assert named(path, curves_on(SECONDS)) == {"owl": [[100, 150]], "wren": [[200, 250]]}


def annotated(date, crop):
    """The recording lasts 60 s, and has a call from 25 to 25.5 s."""
    raw = mne.io.RawArray(np.tile(VALUES, 6)[None], mne.create_info(["a"], 100), verbose=False)
    raw.set_meas_date(date and pd.Timestamp(date, tz="UTC").to_pydatetime())
    return raw.set_annotations(mne.Annotations([25], [0.5], ["call"])).crop(crop, crop + 9.99)


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
@pytest.mark.parametrize("zone", [None, "UTC", "Europe/Rome"])
@pytest.mark.parametrize("date", ["2020-01-02 03:04:05", "2020-01-02 03:04:05.25"])
def test_mnes_onsets_count_from_the_date_of_the_measurement(tmp_path, name, zone, date):
    raw = annotated(date, 20)
    raw.annotations.save(tmp_path / name, verbose=False)
    axis = pd.DatetimeIndex(raw.to_data_frame(time_format="datetime").time).tz_convert(zone)
    assert mne.events_from_annotations(raw, verbose=False)[0][0, 0] - raw.first_samp == 500
    assert named(tmp_path / name, curves_on(axis)) == {"call": [[500, 550]]}
    with pytest.raises(InputError, match=r"is no time of its curve.* seconds after 2020-01-02"):
        examples_in(tmp_path / name, curves_on(axis + pd.Timedelta("1h")))
    for undated in None, SECONDS, axis - axis[0]:
        with pytest.raises(InputError, match="the curve has no dates, and may have been cropped"):
            examples_in(tmp_path / name, curves_on(undated))


@pytest.mark.parametrize(
    "axis", [SECONDS + 20, (SECONDS * 1000 + 20_000).rename("ms"), pd.to_timedelta(SECONDS + 20, "s")]
)
def test_times_that_show_the_crop_place_mnes_onsets(tmp_path, axis, caplog):
    annotated("2020-01-02", 20).annotations.save(tmp_path / "a.txt", verbose=False)
    assert named(tmp_path / "a.txt", curves_on(axis)) == {"call": [[500, 550]]}
    assert "first point" not in caplog.text


@pytest.mark.parametrize("date", [None, "2020-01-02"])
def test_the_remedy_for_a_cropped_recording_works(tmp_path, date):
    raw = annotated(date, 20)
    notes = raw.annotations
    mne.Annotations(notes.onset - raw.first_time, notes.duration, notes.description).save(tmp_path / "a.txt")
    assert named(tmp_path / "a.txt", curves_on(SECONDS)) == {"call": [[500, 550]]}


def test_a_damaged_date_of_the_measurement_is_refused(tmp_path):
    text = "# orig_time : noon\n# onset, duration, description\n1,0.5,call\n"
    with pytest.raises(InputError, match="'noon' is no date"):
        examples_in(written(tmp_path, text, "a.txt"), curves_on(HOURS))


def test_whatever_mne_rejects_is_ignored(tmp_path):
    names = ["BAD boundary", "bad-blink", "Badness", "not bad"]
    mne.Annotations([1, 2, 3, 4], 0.5, names).save(tmp_path / "a.txt", verbose=False)
    marked = examples_in(tmp_path / "a.txt", curves_on(SECONDS))
    assert list(marked.named) == ["not bad"] and marked.ignored[:, 0].tolist() == [100, 200, 300]


def test_no_motif_is_exported_under_a_name_that_mne_rejects(tmp_path, caplog):
    found = found_in(curves_on(SECONDS), ("Badger", "trill"))
    assert list(named(found.export(tmp_path / "a.txt", "mne")[0], found.curves)) == ["trill", "_Badger"]
    assert "'_Badger'" in caplog.text
