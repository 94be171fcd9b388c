"""What the workflow measures, each in a folder with its points, figures and claims.

`paper/` reproduces the paper, and `extensions/` goes past it. In each folder, study.py declares the
study, a long analysis is in analysis.py, and each figure has a module.

`parts` says what a study declares, `registry` lists them all, `outputs` lists their files, and
`jobs` what makes each. `outlining` writes that down for the rules. `verdicts` judges a claim, and
`statistics` has the fits that studies share. docs/architecture.md shows how to add a study.
"""
