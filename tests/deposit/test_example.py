import runpy

import numpy as np

from workbench.bundle import example_mine, resource


def test_the_script_writes_the_bundled_example(tmp_path):
    runpy.run_path(str(resource("make_example.py")))["write_example"](tmp_path)
    for bundled in example_mine().parent.iterdir():
        assert (tmp_path / bundled.name).read_text() == bundled.read_text()


def test_the_example_resembles_the_case_study():
    holes = np.genfromtxt(example_mine().with_name("holes.csv"), delimiter=",", names=True)
    for seam, count, thickness_m, ash in ((2, 69, 3.99, 36.46), (3, 96, 2.27, 44.3)):
        own = holes[holes["seam"] == seam]
        found = len(own), (own["to"] - own["from"]).mean(), own["ash"].mean()
        np.testing.assert_allclose(found, (count, thickness_m, ash), atol=0.01)
