"""The Plan view: each whole seam from above, with the month of each block."""
