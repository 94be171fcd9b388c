"""The path from a config to tables of measured points. It knows no study by name.

`plan` cuts each point's samples into `shards`, which `batches` packs into jobs. `parquet` stores
them, and `receipts` tells Snakemake that they are there. `aggregate` turns them into estimates,
which `tables` writes. `listed` does the same for a list of systems that must not affect each other.
`render` saves a figure with its data. `job` describes one step, and `records` says what its results
were made from, the `software` included. See docs/architecture.md.
"""
