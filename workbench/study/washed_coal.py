"""The step that gives a fresh model the wash plant's coal."""

from dataclasses import replace

from workbench.deposit.block_model.fractions import with_fractions
from workbench.deposit.model import Model
from workbench.errors import InputError, Problem
from workbench.study.study import Mine


def with_plant(model: Model, mine: Mine) -> Model:
    """Return the model with each block's fractions. Raises InputError if there are none to give."""
    plant = mine.settings.plant
    if plant is None or plant.washability is None:
        return model
    if mine.float_sink is None:
        message, remedy = "The float-sink file has not been read.", "Import the data again."
        raise InputError.of(message, remedy, column="plant.washability")
    problems: list[Problem] = []
    blocks = with_fractions(model.blocks, mine.float_sink, mine.settings, problems)
    return replace(model, blocks=blocks, warnings=(*model.warnings, *problems))
