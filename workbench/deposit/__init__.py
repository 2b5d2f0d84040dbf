"""From drill holes to seam grids and planning blocks."""
