"""A Document as a file: each module has one function, `to_<format>`."""
