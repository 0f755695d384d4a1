"""One frozen record of a run, which studies, figures, writers and the Python API all read."""
