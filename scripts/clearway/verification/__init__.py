"""Holds a run against reference results, for `clearway verify`. No result ever comes from them.

`reference` has each shard's digest and each table's values, and `expected` works out what a folder
should hold from its records, or `earlier` from what a release before those stored. `comparison`
checks the files, and `outcome` puts that in words. See docs/reproducibility.md.
"""
