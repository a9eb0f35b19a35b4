"""The build report: one HTML page that needs no other file, no network and no script."""

from seamvox_tools.report.page import render_report

__all__ = ["render_report"]
