"""Event F1 of find_motifs on recordings and invented troubles, beside stumpy; and its verdict on chance."""

import logging
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import funbialign
from benchmarks.curves import BACKGROUNDS, panel
from benchmarks.measure import event_f1s
from benchmarks.motifs import motifs_in
from benchmarks.options import shared_parser, side_by_side
from benchmarks.peers import with_locomotif, with_motiflets, with_stumpy
from funbialign.core.files import write_csv
from funbialign.core.machine import cores_available
from funbialign.search.repair import bridged

# What played no part in the design of the search: these sets of recordings, and these seeds of the troubles.
KEPT_APART = {"blood_pressure", "calcium", "fridge", "gestures", "tides", "2", "3"}
# So many listed motifs beyond the number of true ones may stand for a true one.
SPARE = 2
# A listed motif with this F1 is a true one.
TRUE_FROM = 0.7
NOISES = [
    *("white noise", "pink noise", "AR(1) noise", "smoothed noise", "B-spline", "random walk"),
    *("walk with jumps", "changing variance", "counts"),
]
# Motif-free series: so many of each kind of noise, alone and as the common factor of a panel.
ALONE, IN_PANELS, FIRST_SEED = 16, 7, 20_000


def trial(path: Path, all_peers: bool) -> dict[str, object]:
    """One series, as a row of the results."""
    logging.disable(logging.WARNING)
    with np.load(path) as file:
        values, truth, dense = file["values"].astype(float), file["truth"], bool(file["dense"])
    found = funbialign.find_motifs([pd.DataFrame(values)], threads=1)
    folder, name = path.parts[-3:-1]
    row: dict[str, object] = {"data": folder, "set": name, "series": path.stem}
    row["kept_apart"] = (name if folder == "recordings" else path.stem) in KEPT_APART
    if not len(truth):
        return row | {"data": "nothing", "alarm": found.motifs.beyond_chance.any()}
    true = motifs_in(pd.DataFrame(truth, columns=["motif", "start", "stop"]))
    length = int(np.median(truth[:, 2] - truth[:, 1]))
    lists = {
        "ours": motifs_in(found.occurrences),
        "stumpy": with_stumpy(bridged(values), (length, length), len(true) + SPARE, most_matches=1000),
    }
    if all_peers and folder == "recordings":
        lists["motiflets"] = with_motiflets(bridged(values), (length, length), len(true) + SPARE)
        lengths = int(0.8 * length), int(1.25 * length) + 1
        lists["locomotif"] = with_locomotif(bridged(values), lengths, len(true) + SPARE)
    for method, reported in lists.items():
        for label, spare in (method, SPARE), (f"{method}_no_spare", 0):
            row[label] = sum(event_f1s(reported, true, dense, spare).values()) / len(true)
    right = [place for place, f1 in event_f1s(lists["ours"], true, dense, SPARE).items() if f1 >= TRUE_FROM]
    return row | {"true_motifs": len(right), "beyond_chance": found.motifs.beyond_chance.iloc[right].sum()}


def false_alarm(job: tuple[str, bool, int]) -> dict[str, object]:
    noise, is_panel, seed = job
    random = np.random.default_rng(seed)
    points = 10 * int(np.exp(random.uniform(np.log(50), np.log(600)))) + 1
    curves = panel(points // 40 * 10 + 1, random, noise) if is_panel else BACKGROUNDS[noise](points, random)
    alarm = funbialign.find_motifs(curves, size=2, threads=1).motifs.beyond_chance.any()
    return {"data": "our panels" if is_panel else "our noise", "set": noise, "series": seed, "alarm": alarm}


def show(results: pd.DataFrame) -> None:
    scores = [
        "ours",
        "ours_no_spare",
        "stumpy",
        "stumpy_no_spare",
        *results.filter(["motiflets", "locomotif"]),
    ]
    for data, rows in results.groupby("data", sort=False):
        if data not in ("recordings", "troubles"):
            alarms = rows.alarm.astype(bool).groupby(rows.set).sum()
            print(f"\n{data}: {alarms.sum()} of {len(rows)} beyond chance", alarms[alarms > 0].to_dict())
            continue
        table = rows.groupby("set")[scores].mean()
        table.loc["mean"] = table.mean()
        for is_apart, part in rows.groupby("kept_apart"):
            table.loc["kept apart" if is_apart else "design"] = part.groupby("set")[scores].mean().mean()
        print(f"\nEvent F1: {data}", table.to_string(float_format="{:.2f}".format), sep="\n")
        print(f"{rows.beyond_chance.sum():.0f} of {rows.true_motifs.sum():.0f} true motifs are beyond chance")


def main() -> None:
    parser = shared_parser(__doc__)
    parser.add_argument("--only", choices=["reference", "noise"], help="default: both")
    parser.add_argument(
        "--all-peers", action="store_true", help="also Motiflets and LoCoMotif, which are slow"
    )
    options = parser.parse_args()
    rows = []
    if options.only != "noise":
        folders = ("recordings", "troubles") if options.reference else ()
        paths = [path for folder in folders for path in sorted(options.reference.glob(f"{folder}/*/*.npz"))]
        if not paths:
            parser.error("no series. Give --reference a folder that holds recordings/SET/NAME.npz.")
        rows += side_by_side(partial(trial, all_peers=options.all_peers), paths, cores_available())
    if options.only != "reference":
        kinds = [(noise, draw >= ALONE) for noise in NOISES for draw in range(ALONE + IN_PANELS)]
        jobs = [(*kind, seed) for seed, kind in enumerate(kinds, FIRST_SEED)]
        rows += side_by_side(false_alarm, jobs, cores_available())
    results = pd.DataFrame(rows)
    write_csv(results, options.out / "events.csv")
    show(results)


if __name__ == "__main__":
    main()
