"""Site files, tables, AGS and vectors into a ``Site``."""
