"""The curves that the benchmarks run on."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from funbialign.simulation import Simulation, SplineModel, design, embed

Random = np.random.Generator
MODEL = SplineModel()
PANEL_CURVES = 6
# The size of what is a curve's own, relative to the factor that a panel shares.
OWN_SHARE = 0.3


def b_spline(points: int, random: Random) -> np.ndarray:
    return MODEL.evaluate(MODEL.draw(1, points, random))[0]


def with_spikes(points: int, random: Random) -> np.ndarray:
    curve = np.zeros(points)
    curve[random.integers(0, points, 20)] = random.normal(0, 5, 20)
    return curve


def plateaus(points: int, random: Random, usual_width: int) -> np.ndarray:
    jumps = random.random(points) < 1 / usual_width
    return random.normal(0, 2, jumps.sum() + 1)[jumps.cumsum()]


def pink_noise(points: int, random: Random) -> np.ndarray:
    spectrum = np.fft.rfft(random.normal(size=points))
    return np.fft.irfft(spectrum / np.sqrt(np.arange(1, len(spectrum) + 1)), points)


def changing_variance(points: int, random: Random) -> np.ndarray:
    return random.normal(size=points) * np.exp(8 * gaussian_filter1d(random.normal(size=points), 30))


BACKGROUNDS = {
    "B-spline": b_spline,
    "white noise": lambda points, random: random.normal(size=points),
    "AR(1) noise": lambda points, random: lfilter([1], [1, -0.8], random.normal(size=points)),
    "smoothed noise": lambda points, random: gaussian_filter1d(random.normal(size=points), 4),
    "random walk": lambda points, random: random.normal(size=points).cumsum(),
    "pink noise": pink_noise,
    "changing variance": changing_variance,
    "counts": lambda points, random: random.poisson(random.uniform(0.3, 5), points).astype(float),
    "walk with jumps": lambda points, random: random.standard_t(2.5, points).cumsum(),
    "constant": lambda points, random: np.full(points, 0.1),
    "repeated pattern": lambda points, random: np.resize(random.normal(size=50), points),
    "sine wave": lambda points, random: np.sin(np.arange(points) * 2 * np.pi / 50),
    "flat with spikes": with_spikes,
}


def panel(points: int, random: Random, factor: str) -> np.ndarray:
    """Six motif-free curves, a row each, that follow a common factor as regions' temperatures do.

    `factor` names one of the BACKGROUNDS. Each curve has its own weight on it, and adds a smaller
    background of the same kind.
    """
    draw = BACKGROUNDS[factor]
    shared = random.uniform(0.8, 1.2, (PANEL_CURVES, 1)) * draw(points, random)
    return shared + OWN_SHARE * np.array([draw(points, random) for _ in range(PANEL_CURVES)])


def papers_curve(noise: float, random: Random) -> Simulation:
    plan = design(MODEL, MODEL.draw(1, 7001, random), MODEL.draw(4, 41, random), 8, random)
    return embed(plan, noise, random)


def with_visible_motifs(background: str, random: Random) -> tuple[np.ndarray, pd.DataFrame]:
    """One to three motifs of 20 to 500 points, 5 to 30 times each, on a "random walk" or on "plateaus".

    A motif is a sum of four sine waves. Its occurrences vary by 10% in size, and carry noise of 5% to 25%
    of its standard deviation.
    """
    length = int(np.exp(random.uniform(np.log(20), np.log(501))))
    counts = random.integers(5, 31, random.integers(1, 4))
    labels = random.permutation(np.repeat(np.arange(len(counts)), counts))
    slot = int(length * random.uniform(2.5, 5))
    starts = np.arange(len(labels)) * slot + random.integers(0, slot - length, len(labels))
    points, is_walk = slot * len(labels), background == "random walk"
    curve = random.normal(size=points).cumsum() if is_walk else plateaus(points, random, 2 * length)
    size = random.uniform(1, 2) * (np.sqrt(length / 4) if is_walk else 1)

    waves = (len(counts), 4, 1)
    phases = np.linspace(0, 2 * np.pi, length) * random.uniform(0.5, 3.5, waves) + random.uniform(0, 7, waves)
    shapes = (random.normal(size=waves) * np.sin(phases)).sum(axis=1)
    shapes = size * (shapes - shapes[:, :1]) / shapes.std(axis=1, keepdims=True)
    for label, start in zip(labels, starts, strict=True):
        occurrence = curve[start] + shapes[label] * random.uniform(0.9, 1.1)
        if is_walk:  # the walk goes on from where the occurrence ends
            curve[start + length :] += occurrence[-1] - curve[start + length - 1]
        curve[start : start + length] = occurrence
    truth = pd.DataFrame({"motif": labels + 1, "curve": 0, "start": starts, "stop": starts + length})
    return curve + random.normal(0, size * random.uniform(0.05, 0.25), points), truth
