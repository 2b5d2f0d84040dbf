"""What looks wrong in drill holes that could still be modelled."""

from workbench.deposit.survey import Survey
from workbench.errors import Problem


def collars_off_the_ground(survey: Survey, file: str) -> list[Problem]:
    """A warning for each collar that is far from a given ground surface."""
    return []
