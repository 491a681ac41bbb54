"""A run as one HTML file that works offline."""

from systems.report.page import write_report as write_report
