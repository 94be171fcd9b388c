"""What a run shows people at its end.

`page` fills in report.html from the `templates/` and each study's own HTML. `workbook` writes
tables.xlsx, and `summary` the last lines in the terminal. None of them measures anything. See
docs/outputs.md.
"""
