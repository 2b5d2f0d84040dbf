"""What both readers of density fractions know: that of the plant's tests, and that of holes.

The plant's reader adds further spellings. In a table of holes those may mean something else, as
"recovery" does of the core.
"""

MASS_ROUNDING = 2.0  # points by which the rounded masses of a sample's fractions may miss 100 %

# Alternatives of a pattern, without case or spaces
DENSITY = "rd|sg|density|relativedensity|gravity"
MASS = "mass|weight|wt|yield"

WHOLE_SAMPLE = ("raw", "head", "feed", "total", "whole")  # as the label of a row
GRAMS = ("g", "kg", "gram", "grams")  # units of a mass that is no share
