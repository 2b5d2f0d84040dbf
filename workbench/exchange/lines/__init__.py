"""Lines and points from CAD, GIS and mine software: one module a format."""
