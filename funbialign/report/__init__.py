"""Writing what was found in a data set: its tables, and a page that works offline."""

from funbialign.report.outputs import write_report

__all__ = ["write_report"]
