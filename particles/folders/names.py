"""The names that several kinds of folder share; see docs/run-folder.md."""

INPUTS, FIGURES = "inputs", "figures"
SUMMARY, REPORT = "summary.json", "report.html"
TRANSITIONS = "transitions.parquet"
