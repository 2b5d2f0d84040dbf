"""The errors of a study's blocks, worked out once for a model and shared by its studies."""

from collections.abc import Iterator
from functools import partial

from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.deposit.survey import Survey
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.deposit.uncertainty.from_table import ENDING, errors_from_table
from workbench.errors import Problem
from workbench.schedule.flows import Flows
from workbench.settings.mine import Settings
from workbench.study.month_end.assayed_blends import assayed_blends
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.shared_results import SharedResults

KEPT_HISTORIES = 3  # of a model: its closed months now, before the last, and with one in preview
_OF_MODEL = SharedResults[BlockErrors | None]()
_AFTER_MONTHS = SharedResults[BlockErrors](KEPT_HISTORIES)


def model_errors(source: Survey | Blocks, settings: Settings, model: Model) -> BlockErrors | None:
    """Return the errors that the data leaves in the model, or None if no quality has any."""
    # Every setting that bears on the errors also shapes the model, so there are no other inputs.
    errors = _OF_MODEL.get(model, (), partial(_errors_in, source, settings, model))
    return errors if errors and errors.qualities else None


def _errors_in(source: Survey | Blocks, settings: Settings, model: Model) -> BlockErrors | None:
    if isinstance(source, Blocks):
        return errors_from_table(source, settings, model.blocks)
    if model.terrain is None:
        return None
    from workbench.deposit.uncertainty.from_holes import errors_from_holes

    return errors_from_holes(source, settings, model.terrain, model.blocks)


def after_assays(
    errors: BlockErrors,
    settings: Settings,
    model: Model,
    closed: tuple[ClosedMonth, ...],
    flows: Flows,
) -> BlockErrors:
    """Return the model's errors as the assays of the closed months narrow them."""

    def narrowed() -> BlockErrors:
        dug = flows.where(flows.period <= len(closed))
        return errors.given(partial(assayed_blends, closed, dug, model.blocks, settings))

    return _AFTER_MONTHS.get(model, closed, narrowed)


def unknowable_risks(
    source: Survey | Blocks, settings: Settings, model: Model
) -> Iterator[Problem]:
    """Yield an error for each limit that has a `risk`, on a quality that has no errors."""
    for name, limit in settings.contract.quality.items():
        if limit.risk is None or name not in model.blocks.quality:
            continue
        errors = model_errors(source, settings, model)
        if errors is not None and name in errors.qualities:
            continue
        if isinstance(source, Blocks):
            message = f"The block model does not say how sure its {name} is."
            remedy = f"Give every block its standard deviation in a column {name}{ENDING}"
        else:
            message = f"The {name} does not come from holes alone, so its errors are not known."
            remedy = "Give it in the holes of every seam, with no grid or contours of it"
        remedy += ", or use a safety margin in place of the risk."
        yield Problem(message, remedy, column=f"contract.quality.{name}.risk")
