"""The T cell's wait for the first of many receptors, and for a hole anywhere."""
