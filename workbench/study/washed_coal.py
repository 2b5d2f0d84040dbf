"""The steps that give a fresh model the wash plant's coal."""

from dataclasses import replace

from workbench.deposit.block_model.fractions import with_fractions
from workbench.deposit.block_model.plain_yield import with_plain_yield
from workbench.deposit.model import Model
from workbench.errors import InputError, Problem
from workbench.settings.plant_conflicts import plant_conflicts
from workbench.settings.section import key_name
from workbench.study.study import Mine


def with_plant_yield(model: Model, mine: Mine) -> Model:
    """Return the model with the clean coal of any plain yield. Raises InputError for a misfit."""
    plant, blocks = mine.settings.plant, model.blocks
    if plant is None:
        return model
    if plant.washability is not None:  # whose blocks are feed, whatever a table calls clean
        return replace(model, blocks=replace(blocks, clean_t=blocks.raw_t))
    problems = [
        Problem(message, remedy, column=key_name(key))
        for key, message, remedy in plant_conflicts(mine.settings, blocks.quality)
    ]
    if problems:
        raise InputError(problems)
    blocks = with_plain_yield(blocks, plant, mine.settings, problems)
    return replace(model, blocks=blocks, warnings=(*model.warnings, *problems))


def with_washability(model: Model, mine: Mine) -> Model:
    """Return the model with each block's fractions, if the settings name float-sink tests."""
    plant, file = mine.settings.plant, mine.float_sink
    if plant is None or plant.washability is None:
        return model
    if file is None or file.name != plant.washability:
        message, remedy = "This float-sink file has not been read.", "Import the data again."
        raise InputError.of(message, remedy, column="plant.washability")
    problems: list[Problem] = []
    blocks = with_fractions(model.blocks, file, mine.settings, problems)
    return replace(model, blocks=blocks, warnings=(*model.warnings, *problems))
