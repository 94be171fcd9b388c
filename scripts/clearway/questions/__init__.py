"""What users ask, from reading the arguments to the wording and the plot of the answer.

Each question is a package: `mean_time`, `threshold`, `sweep`, `conditions`, `uncertainty`, `film`
and `capacitance`. In each, `ask` has the public function, `measure` does the work, `result` has
what is returned and its wording, and `plot` draws it. Only `plot` imports Matplotlib.

They share `sampling`, which decides what to draw and draws it, `display`, which lays an answer out,
and `system_wording`, which lists the values that an answer used.
"""
