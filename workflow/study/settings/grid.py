"""The axes of the simulation grid, and the part of it that detailed figures show."""

from itertools import product
from typing import Any, NamedTuple, Self

MIXED = "mixed"
# A number of occurrences and a noise level.
Cell = tuple[int, str]


class Grid(NamedTuple):
    """Noise levels are labels: "0.5", or "mixed" for a sigma per motif."""

    occurrences: list[int]
    shared_noise: list[str]
    mixed_sigmas: list[float]
    min_occurrences: list[int]
    motif_length: int
    shown_set: int
    shown_min_occurrences: int
    shown_noise: list[str]

    @classmethod
    def of(cls, simulation: dict[str, Any]) -> Self:
        showcase, sets = simulation["showcase"], simulation["motif_sets"]

        def nearest(values: list[Any], wanted: float) -> Any:
            return min(values, key=lambda value: abs(value - wanted))

        return cls(
            simulation["occurrences"],
            [label(sigma) for sigma in sorted(simulation["noise"])],
            simulation["mixed_noise"],
            sorted(simulation["min_occurrences"]),
            simulation["motif_length"],
            nearest(sets, showcase["motif_set"]),
            nearest(simulation["min_occurrences"], showcase["min_occurrences"]),
            list(dict.fromkeys(label(nearest(simulation["noise"], sigma)) for sigma in showcase["noise"])),
        )

    @property
    def cells(self) -> list[Cell]:
        noise = [*self.shared_noise, MIXED] if self.mixed_sigmas else self.shared_noise
        return list(product(self.occurrences, noise))

    @property
    def shown_search(self) -> dict[str, int]:
        """What each method is told where they are compared."""
        return {"search_length": self.motif_length, "min_occurrences": self.shown_min_occurrences}

    def sigmas(self, noise: str) -> float | list[float]:
        return self.mixed_sigmas if noise == MIXED else float(noise)


def label(sigma: float) -> str:
    return f"{sigma:.12g}"


def scenario_title(curve_length: int, noise: float) -> str:
    return f"L = {curve_length - 1}, σ = {label(noise)}"
