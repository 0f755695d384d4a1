"""Results into files: GeoTIFF, GeoPackage, CSV, the report and the summary."""
