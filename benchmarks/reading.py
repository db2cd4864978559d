"""The time to read an hour of eight signals at 256 Hz from an EDF file, beside edfio's own."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat

import edfio
import numpy as np

from funbialign.data import read_curves


def main() -> None:
    values = np.random.default_rng(0).normal(size=(8, 256 * 3600))
    signals = [edfio.EdfSignal(one, 256, label=f"EEG {number}") for number, one in enumerate(values)]
    with TemporaryDirectory() as folder:
        path = Path(folder, "hour.edf")
        edfio.Edf(signals, recording=edfio.Recording(startdate=date(2024, 1, 1))).write(path)
        readers = {
            "edfio": lambda: [signal.data for signal in edfio.read_edf(path).signals],
            "read_curves": lambda: read_curves(path),
        }
        for name, reader in readers.items():
            print(f"{name}: {min(repeat(reader, number=1, repeat=15)):.3f} s")


if __name__ == "__main__":
    main()
