"""Tables in, pictures out: one module a figure, and one shared style."""
