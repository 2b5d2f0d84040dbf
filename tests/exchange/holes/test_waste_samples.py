"""Samples of the rock round a seam give one warning, and change nothing. All are made up."""

import pytest

from workbench.problem_groups import grouped

LOG = "hole,seam,from,to", "Main,30,33"


@pytest.mark.parametrize(
    ("header", "coal", "rock"),
    [
        ("seam,from,to,ash", "Main,30,33,14", ["Main,29.8,30,88", "Main,33,33.2,93"]),
        ("seam,from,to,ash", "Main,30,33,14", ["Main roof,29.7,30,81", "FLR,33,33.3,90"]),
        ("From,To,Ash,Sulfur", "30,33,14,0.6", ["0,10,,0.02", "10,20,,0.03", "20,30,,0.4"]),
        ("from,to,Analyte,Result", "30,33,Ash,14", ["29,30,Ash,85", "33,34,Ash,91"]),
        ("Roof RL,Floor RL,ash,cv", "170,167,14,28", ["170.5,170,92,0", "167,166,95,0"]),
    ],
)
def test_they_give_one_warning_with_a_count_and_the_rows(slab, header, coal, rock):
    seen = slab.model(log=slab.table(*LOG), qualities=slab.table(f"hole,{header}", coal, *rock))
    assert (seen.clean_t, seen.mean("ash")) == pytest.approx((slab.area_m2 * 3 * 1.4, 14))
    (group,) = grouped(seen.study.warnings)
    assert len(group) == len(group.rows["qualities.csv"]) == len(rock) * len(slab.places)
