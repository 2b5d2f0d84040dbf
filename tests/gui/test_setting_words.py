"""Remedies in the window name the forms' titles, and keep the keys that no form has."""

import pytest

from workbench.gui.setting_words import in_window_words


@pytest.mark.parametrize(
    ("remedy", "shown"),
    [
        (
            "To use those, set use_density = true under [assay].",
            "To use those, set “Tonnes follow the measured densities” under Settings ▸ Assay.",
        ),
        (
            "They follow [losses]: plant_loss = 0.3 there gives it.",
            "They follow Settings ▸ Losses: “Lost in the plant” = 0.3 there gives it.",
        ),
        ("Raise [waste] swell by 2.", "Raise “Swell” under Settings ▸ Waste by 2."),
        ("Give its unit under [assay.quality].", "Give its unit under Settings ▸ Assay."),
        ("Give it under [[seam]].", "Give it under Settings ▸ Seams."),
        (
            "Give its meaning under [holes.columns] to be sure.",
            "Give its meaning on the Files page of New project or Import again to be sure.",
        ),
        (
            "Raise the CV (gar) limit (contract.quality.CV (gar).max) from 3 to 4.",
            "Raise the CV (gar) limit (“At most” under Settings ▸ Contract) from 3 to 4.",
        ),
        (
            'Plan the life instead of 9 periods (plan.periods = "life").',
            "Plan the life instead of 9 months (“Months to plan” under Settings ▸ Plan).",
        ),
        ("Mend the table (holes.csv), or the plan (plan.dxf).", None),
        ("Set missing = [] under [holes].", None),
        ("Name it as mined under [opening].", None),
        ("Add a [[seam]], or set ignore_other_seams = true under [holes].", None),
        ("Rename 'max_lead', or remove max_lead.csv.", None),
    ],
)
def test_a_key_becomes_its_title_where_a_form_has_it(remedy, shown):
    assert in_window_words(remedy) == (shown or remedy)
