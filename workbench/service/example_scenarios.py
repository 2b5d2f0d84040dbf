"""The further scenarios with which the made-up example opens. None has a plan yet."""

import tomllib
from dataclasses import replace
from pathlib import Path

from workbench.bundle import example_scenarios
from workbench.errors import InputError
from workbench.exchange.mine_toml.settings_writer import Content, content_of, file_names
from workbench.exchange.unsaved_mine import read_content
from workbench.settings.mine import Settings
from workbench.study.project import Project
from workbench.study.revision import revise
from workbench.study.steps import model_mine
from workbench.study.study import Study


def with_example_scenarios(project: Project) -> Project:
    """Return the example's project with each scenario of its scenarios.toml after its own."""
    listed = tomllib.loads(example_scenarios().read_text("utf-8"))
    further = {name: _changed(project.study, changes) for name, changes in listed.items()}
    return replace(project, scenarios={**project.scenarios, **further})


def _changed(base: Study, changes: Content) -> Study:
    """Return the study with other keys. Its data is read again only if they name a file."""
    content = _merged(content_of(base.settings), changes)
    if not file_names(changes):
        return revise(base, Settings.model_validate(content)).study
    reading = read_content(content, Path(base.mine.folder))
    if reading.mine is None:
        raise InputError(reading.problems)
    return model_mine(reading.mine)


def _merged(content: Content, changes: Content) -> Content:
    return content | {
        key: _merged(content.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in changes.items()
    }
