"""The risk of a plan's deliveries, in a few figures and words."""

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.risk import BlendRisk, chance_text, worst_chances
from workbench.study.study import Study


def open_chances(study: Study) -> Floats:
    """Return the greatest risk of each period that is not closed; none if no risk is stated."""
    return worst_chances(study.risks)[len(study.closed) :] if study.risks else np.zeros(0)


def risk_sentences(study: Study) -> list[str]:
    """Return for each limit a sentence on the months that are not closed."""
    sentences, closed = [], len(study.closed)
    for risk in study.risks:
        if len(chance := risk.chance[closed:]):
            worst = study.settings.plan.period_name(closed + int(chance.argmax()) + 1)
            sentences.append(
                f"The chance that a delivery truly breaks its limit on {risk.name} is "
                f"{chance_text(chance.mean())} on average, and {chance_text(chance.max())} at "
                f"worst, in month {worst}."
            )
    return sentences


def range_and_risk(risk: BlendRisk, index: int) -> str:
    """Return one blend's figures, as in "likely 34.81 to 37.20, risk 48 %"."""
    low, high = (f"{end[index]:z,.{risk.decimals}f}" for end in (risk.low, risk.high))
    return f"likely {low} to {high}, risk {chance_text(risk.chance[index])}"
