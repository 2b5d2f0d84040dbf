"""However one made-up mine is written, it gives the same blocks."""

from dataclasses import astuple, fields, replace

import numpy as np
import pytest

from tests.exchange import mine_layouts as layouts
from workbench import api

SETTINGS = """made_up = true
[assay]
use_density = {has_holes}
quality.cv.unit = "MJ/kg"
[contract]
min_t = 40000
max_t = 60000
quality = {{ ash.max = 20, sulfur.max = 1, cv.min = 24 }}
[model]
block_m = [50, 50, 10]
"""
SEAM = '[[seam]]\nname = "{}"\ndensity = 1.5\n'
PIT = [(layouts.EAST + x, layouts.NORTH + y) for x, y in ((0, 0), (300, 0), (300, 200), (0, 200))]


def columns_of(folder, source):
    has_holes = "[holes]" in source
    seam = SEAM + 'boundary = "pit.csv"\n' if has_holes else SEAM
    layouts.write_csv(folder / "pit.csv", [("x", "y"), *PIT])
    settings = SETTINGS.format(has_holes=str(has_holes).lower())
    (folder / "mine.toml").write_text(settings + "".join(map(seam.format, layouts.SEAMS)) + source)
    return api.blocks(api.build_model(api.load_mine(folder / "mine.toml")))


def blocks_of(folder, source):
    columns = columns_of(folder, source)
    unknown = [np.nan] * len(columns["seam"])
    rows = zip(*(columns.get(field.name, unknown) for field in fields(layouts.Block)), strict=True)
    return sorted((layouts.Block(*row) for row in rows), key=lambda b: (b.seam, b.row, b.column))


def assert_alike(blocks, expected):
    def places(of):
        lowest = min(block.bench for block in of)
        return [(block.seam, block.row, block.column, block.bench - lowest) for block in of]

    assert places(blocks) == places(expected)
    amounts = ([astuple(block)[4:9] for block in of] for of in (blocks, expected))
    np.testing.assert_allclose(*amounts, rtol=1e-5)
    centres_and_waste = ([astuple(block)[9:] for block in of] for of in (blocks, expected))
    np.testing.assert_allclose(*centres_and_waste, rtol=0, atol=0.01)


@pytest.fixture(scope="module", params=range(len(layouts.OTHER_UNITS)))
def case(request, tmp_path_factory):
    """A seed, the units that go with it, and the blocks of one plain table in metric units."""
    seed, folder = request.param, tmp_path_factory.mktemp("plain")
    expected = blocks_of(folder, layouts.one_table(folder, layouts.Deposit(seed), layouts.PLAIN))
    assert len(expected) > 40 and len({block.bench for block in expected}) > 2
    return seed, layouts.OTHER_UNITS[seed], expected


@pytest.mark.parametrize("write", layouts.OF_HOLES)
def test_holes_and_surfaces(tmp_path, case, write):
    seed, units, expected = case
    assert_alike(blocks_of(tmp_path, write(tmp_path, layouts.Deposit(seed), units)), expected)


def test_sampled_bands(tmp_path, case):
    seed, units, unsampled = case
    mine = layouts.Deposit(seed)
    expected = blocks_of(tmp_path, layouts.bands_in_one_table(tmp_path, mine, layouts.PLAIN))
    # The plies have the ash of the whole seam in the other layouts, and the band adds to it.
    assert all(own.ash > other.ash for own, other in zip(expected, unsampled, strict=True))
    for write in layouts.OF_BANDS:
        assert_alike(blocks_of(tmp_path, write(tmp_path, mine, units)), expected)


def test_folded_roofs(tmp_path, case):
    seed, units, _ = case
    mine = layouts.Deposit(seed, fold_m=4)
    first, *others = (columns_of(tmp_path, of(tmp_path, mine, units)) for of in layouts.OF_FOLDS)
    # No block lies across a ridge, so one that is whole has the roof of its centre.
    places = list(zip(first["seam"], first["x"], first["y"], strict=True))
    whole = [at for at, place in enumerate(places) if places.count(place) == 1]
    roofs = [mine.roof(*places[at]) for at in whole]
    assert len(whole) > 20
    assert np.median(np.abs(np.array(first["top_m"])[whole] - roofs)) < 0.01
    for columns in others:
        assert columns["block"] == first["block"]
        for name in ("x", "y", "top_m", "raw_t", "clean_t", "ash"):
            np.testing.assert_allclose(columns[name], first[name], rtol=1e-7, atol=0.05)


@pytest.mark.parametrize("write", layouts.OF_BLOCKS)
def test_block_models_and_reserve_tables(tmp_path, case, write):
    seed, units, expected = case
    random = np.random.default_rng(seed)
    expected = [replace(block, waste_m3=random.uniform(2e4, 9e4)) for block in expected]
    shuffled = random.permutation(expected).tolist()
    assert_alike(blocks_of(tmp_path, write(tmp_path, shuffled, units)), expected)
