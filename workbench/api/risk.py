"""How far to trust the stated risk, and where to drill. `periods` gives the risk itself."""

from dataclasses import asdict
from typing import Any

from workbench.errors import InputError
from workbench.exchange.exports.drill_table import drill_table
from workbench.study.results.drill_sites import MOST_NEW_HOLES, USUAL_HOLES, drill_sites
from workbench.study.results.trust import trust_in_risk
from workbench.study.study import Study


def check_risk(study: Study) -> list[dict[str, Any]]:
    """Return the cross-validation of each limited quality in each seam; none without holes."""
    return [asdict(trust) for trust in trust_in_risk(study)]


def where_to_drill(study: Study, holes: int = USUAL_HOLES) -> dict[str, list[float]]:
    """Return the columns of drill-next.csv for so many holes; none where no hole would help."""
    if not isinstance(holes, int) or not 1 <= holes <= MOST_NEW_HOLES:
        remedy = f"Give a whole number from 1 to {MOST_NEW_HOLES}."
        raise InputError.of(f"{holes!r} holes cannot be ranked.", remedy)
    if study.plan is None:
        raise InputError.of("Holes are ranked for a plan, and there is none.", "Plan it first.")
    sites = drill_sites(study, holes)
    return {of.name: of.values.tolist() for of in drill_table(sites)} if sites else {}
