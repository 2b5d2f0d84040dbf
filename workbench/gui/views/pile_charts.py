"""Charts of the lasting piles: each one's tonnes, and the qualities of what they hold."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle

from workbench.gui.theme import DELIVERED, PILED, SEAMS, STRIPPED, Theme
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.gui.wording import quality_title
from workbench.schedule.explanation.words import capital
from workbench.schedule.ledger import Ledger, PileTotals
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile
from workbench.settings.section import by_period


def pile_drawings(
    ledger: Ledger, settings: Settings
) -> Iterator[Callable[[PeriodChart, Theme], None]]:
    """Yield a chart of each pile's tonnes, and one of all piles for each quality that matters."""
    for pile, totals in zip(settings.pile, ledger.piles, strict=True):
        yield partial(_tonnes, pile, totals)
    if not settings.pile:
        return
    known, names = list(ledger.delivery.quality), list(settings.contract.quality)
    names += [name for limit in settings.heat_limits for name in (limit.quality, limit.heat)]
    if any(pile.heat_loss_percent for pile in settings.pile):
        names += [name for name in known if settings.assay.kind_of(name) == "heat"]
    for name in dict.fromkeys(names or known[:1]):
        yield partial(_quality, ledger, name, settings)


def _tonnes(pile: Pile, totals: PileTotals, chart: PeriodChart, theme: Theme) -> None:
    count = len(totals.held.raw_t)
    chart.begin(theme, f"Pile {pile.name}", "Raw kt", range(1, count + 1))
    chart.add_bars("Held", totals.held.raw_t / 1000, PILED)
    chart.add_steps("On", totals.put.raw_t / 1000, STRIPPED)
    chart.add_steps("Off", totals.reclaimed.raw_t / 1000, DELIVERED)
    for end_t in (by_period(pile.min_t, count), by_period(pile.max_t, count)):
        if end_t.any():
            chart.add_limit("Limit", end_t / 1000)


def _quality(
    ledger: Ledger, name: str, settings: Settings, chart: PeriodChart, theme: Theme
) -> None:
    periods = range(1, len(ledger.delivery.clean_t) + 1)
    where = "the piles" if len(settings.pile) > 1 else "the pile"
    chart.begin(theme, f"{capital(name)} on {where}", quality_title(name, settings), periods)
    for pile, totals, colour in zip(settings.pile, ledger.piles, cycle((PILED, *SEAMS))):
        chart.add_steps(pile.name, totals.held.quality[name], colour)
    limit = settings.contract.quality.get(name)
    for end, _ in limit.sides(tightened=False) if limit else ():
        chart.add_limit("Contract", end)
