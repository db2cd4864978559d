"""The section `figures`: the files and the size of every figure."""

from typing import Any, NamedTuple, Self

# A page can show these.
WEB_FORMATS = {"png": "image/png", "svg": "image/svg+xml"}


class Looks(NamedTuple):
    formats: tuple[str, ...] = ("pdf", "png")
    width: float = 177.8
    font_family: str = "DejaVu Sans"
    font_size: float = 8
    resolution: float = 200

    @classmethod
    def of(cls, section: dict[str, Any] | None) -> Self:
        looks = cls(**section or {})
        for_reports = [] if WEB_FORMATS.keys() & set(looks.formats) else ["png"]
        return looks._replace(formats=(*looks.formats, *for_reports))

    @property
    def suffixes(self) -> list[str]:
        return [f".{kind}" for kind in self.formats]

    @property
    def web_suffix(self) -> str:
        return next(f".{kind}" for kind in WEB_FORMATS if kind in self.formats)
