"""Files of cone tests (GEF, BRO XML and tables), and the in-situ groups of AGS files."""
