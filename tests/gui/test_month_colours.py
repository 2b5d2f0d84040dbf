"""Colours are told apart by their distance in CIELAB, where about 2 is just noticeable."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from workbench.exchange.reports.sheets.maps import bench_fills
from workbench.gui.colour_scales import month_scale
from workbench.gui.theme import DARK, LIGHT, SELECTED, seam_colour

TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# Viénot, Brettel and Mollon's model of sight without green cones, on linear red, green and blue.
DEUTERANOPIA = np.array([[0.2928, 0.7072, 0], [0.2928, 0.7072, 0], [-0.0223, 0.0223, 1]])
NORMAL = np.eye(3)
both_themes = pytest.mark.parametrize("theme", [LIGHT, DARK], ids=lambda theme: theme.name)


def linear(colour):
    shares = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)


def lab(colour, sight=NORMAL):
    xyz = TO_XYZ @ (sight @ linear(colour)).clip(0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def least_difference(pairs, sight=NORMAL):
    return min(np.linalg.norm(lab(one, sight) - lab(other, sight)) for one, other in pairs)


def scale_of(study, theme, accepted, periods=40, first=None):
    study = replace(study, plan=replace(study.plan, periods=periods), accepted=accepted)
    return month_scale(study, theme, first)


def test_the_measure_gives_the_published_values_of_red():
    assert lab("#ff0000") == pytest.approx([53.24, 80.09, 67.20], abs=0.05)


@both_themes
@pytest.mark.parametrize("accepted", [0, 5])
def test_the_coming_twelve_months_stand_apart(block_study, theme, accepted):
    scale = scale_of(block_study, theme, accepted)
    year = [scale.colour(accepted + ahead) for ahead in range(1, 13)]
    quiet = [scale.colour(period) for period in (np.nan, 0, *range(accepted + 13, 41))]
    assert least_difference(combinations(year, 2)) > 30
    others = [*quiet, theme.paper, theme.panel, SELECTED]
    assert least_difference((month, other) for month in year for other in others) > 25
    assert least_difference(pairwise(year), DEUTERANOPIA) > 30
    assert max(np.hypot(*lab(colour)[1:]) for colour in quiet) < 16  # chroma
    assert least_difference((quiet[1], other) for other in (quiet[0], *quiet[2:])) > 15


@both_themes
def test_a_label_can_be_read_on_every_month(block_study, theme):
    scale = scale_of(block_study, theme, 2)
    for period in (np.nan, *range(1, 41)):
        pair = scale.colour(period), scale.text_colour(period)
        darker, lighter = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in pair)
        assert lighter / darker >= 4.5  # WCAG's level AA


def test_a_month_keeps_its_colour_until_it_is_accepted(block_study):
    before, after = scale_of(block_study, LIGHT, 0), scale_of(block_study, LIGHT, 3)
    kept = [period for period in range(1, 16) if before.colour(period) == after.colour(period)]
    assert kept == list(range(4, 13))


def test_the_legend_names_the_months(block_study):
    settings = block_study.settings
    dated = settings.model_copy(
        update={"plan": settings.plan.model_copy(update={"start": "2027-11"})}
    )
    study = replace(block_study, mine=replace(block_study.mine, settings=dated))
    names = list(scale_of(study, LIGHT, 1).named)
    assert names[:3] == ["Accepted", "Dec 2027", "Jan 2028"]
    assert names[12:] == ["Nov 2028", "From Dec 2028", "to Feb 2031", "Not planned"]
    short = scale_of(block_study, LIGHT, 0, periods=4, first=3)
    assert list(short.named) == ["Earlier", "3", "4", "Not planned"]


def test_every_seam_and_every_printed_bench_has_its_own_colour():
    assert least_difference(combinations(map(seam_colour, range(12)), 2)) > 20
    assert len({seam_colour(index) for index in range(200)}) == 200
    assert least_difference(combinations(bench_fills(5), 2)) > 12
    assert all(lab(upper)[0] > lab(lower)[0] + 2 for upper, lower in pairwise(bench_fills(12)))
