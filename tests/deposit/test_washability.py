"""Each block's fractions, and the product that a plant makes of them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from tests.washing import ASH, DENSITIES, MINE, RAW_ASH, TABLE, washing_study
from workbench.deposit.block_model.tilting import tilted


def product(study, cut, block=0):
    """Return the yield in % and the qualities of one block at a cut."""
    share, quality = study.blocks.washability.product(np.array([block]), np.array([cut]))
    return 100 * share[0], {name: values[0] for name, values in quality.items()}


def test_the_floats_are_the_published_ones(tmp_path):
    study = washing_study(tmp_path)
    floats = [product(study, cut) for cut in (*DENSITIES, 3.0)]
    assert [mass for mass, _ in floats] == pytest.approx([55.9, 65.3, 72.9, 76.2, 79.3, 100])
    published = [4.8, 5.6, 6.9, 7.9, 9.4, 23.0]
    assert [quality["ash"] for _, quality in floats] == pytest.approx(published, abs=0.05)


def test_an_ideal_vessel_yields_80_022_at_10_ash(tmp_path):
    study = washing_study(tmp_path)
    cut = brentq(lambda cut: product(study, cut)[1]["ash"] - 10, 1.3, 2.0)
    assert product(study, cut)[0] == pytest.approx(80.022, abs=5e-4)


def test_a_real_vessel_yields_71_298_at_6_890_ash(tmp_path):
    plant_yield, quality = product(washing_study(tmp_path, toml=MINE + "ep = 0.05"), 1.5)
    assert (plant_yield, quality["ash"]) == pytest.approx((71.298, 6.890), abs=5e-4)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0.01, 3, 40]), st.floats(0, 95)), max_size=8),
    st.floats(0, 100),
)
def test_the_adjustment_conserves_mass_and_ash(fractions, block_ash):
    mass, ash = np.array(sorted([(10, 20), *fractions], key=lambda each: each[1])).T
    (new_mass,), (new_ash,) = tilted(mass[None] / mass.sum(), ash[None], np.array([block_ash]))
    assert new_mass.sum() == pytest.approx(1, abs=1e-12)
    assert new_mass @ new_ash == pytest.approx(block_ash, abs=1e-4)
    assert (new_mass >= 0).all() and not new_mass[mass == 0].any()
    if ash[mass > 0].min() + 0.01 < block_ash < ash[mass > 0].max() - 0.01:
        assert new_ash == pytest.approx(ash, abs=1e-4)


def test_blocks_beyond_the_fractions_keep_their_ash_and_are_named(tmp_path):
    study = washing_study(tmp_path, ash=[3, 30, 80])
    assert product(study, 1.5, 0) == (pytest.approx(100), {"ash": pytest.approx(3)})
    assert product(study, 1.5, 2)[0] == pytest.approx(0)
    assert product(study, 3.0, 2)[1]["ash"] == pytest.approx(80)
    assert study.blocks.washability.quality["ash"][1] == pytest.approx(ASH)
    (doubt,) = (each for each in study.warnings if each.kind == "ash beyond the fractions")
    assert "2 of 3 blocks, such as b1" in doubt.message


def with_sulfur():
    lines = zip(TABLE.splitlines(), ("sulfur", 0.6, 0.7, 0.9, 1.2, 2.0, 4.0), strict=True)
    return "\n".join(f"{line},{sulfur}" for line, sulfur in lines)


@pytest.mark.parametrize("name", ["ash", "sulfur", "cv"])
def test_the_response_is_that_of_a_small_change_in_the_feed(tmp_path, name):
    quality = {"ash": [30, 30], "sulfur": [1.5, 1.5], "cv": [22, 22]}
    quality[name][1] += 0.001
    study = washing_study(tmp_path, with_sulfur(), MINE + "ep = 0.04", **quality)
    change = product(study, 1.55, 1)[1][name] - product(study, 1.55, 0)[1][name]
    response = study.blocks.washability.response(name, np.array([0]), np.array([1.55]))
    assert response[0] == pytest.approx(change / 0.001, rel=1e-3)


def test_other_qualities_are_conserved_and_heat_follows_the_ash(tmp_path):
    quality = {"ash": [RAW_ASH], "sulfur": [1.5], "cv": [22], "moisture": [8]}
    study = washing_study(tmp_path, with_sulfur(), **quality)
    assert product(study, 3.0)[1] == pytest.approx({"ash": RAW_ASH, "sulfur": 1.5, "cv": 22})
    assert product(study, 1.3)[1]["cv"] == pytest.approx(22 * (92 - 4.8) / (92 - RAW_ASH))
    assert product(study, 1.3)[1]["sulfur"] == pytest.approx(0.6 * 1.5 / 1.3992)


def test_the_tests_ash_is_brought_to_the_contracts_basis(tmp_path):
    toml = MINE + '[assay]\nmoisture = 10\n[assay.quality]\nash = { basis = "dry" }'
    plant_yield, quality = product(washing_study(tmp_path, toml=toml), 1.3)
    assert (plant_yield, quality["ash"]) == pytest.approx((55.9, 4.8 * 0.9))
