"""Linear programs and their solvers. Nothing here knows of coal."""
