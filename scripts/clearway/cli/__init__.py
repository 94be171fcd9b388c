"""The command line, and the entry points that the workflow calls."""
