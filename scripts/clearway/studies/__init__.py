"""What the workflow measures, each in a folder with its points, figures and claims.

`paper/` reproduces the paper, and `extensions/` goes past it. `parts` says what a study declares,
`registry` lists them all, `outputs` lists their files, and `jobs` what makes each. `outlining`
writes that down for the rules. `verdicts` judges a claim, `claims_table` gathers them, and
`statistics` has the fits that studies share. docs/architecture.md shows how to add a study.
"""
