"""What a new worker does before its first job."""


def warm_up() -> None:
    import solvers.catalogue  # noqa: F401
