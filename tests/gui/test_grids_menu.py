from PySide6.QtWidgets import QFileDialog, QInputDialog

from workbench.bundle import example_mine
from workbench.gui.menus.file import FileMenu
from workbench.service.sources import open_project


def test_grids_are_exported_in_the_chosen_format(window, qtbot, monkeypatch, tmp_path, block_study):
    monkeypatch.setattr(QInputDialog, "getItem", lambda *given: (given[3][1], True))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    (action,) = [of for of in window.menus[FileMenu].actions() if "grids" in of.text()]
    for study, enabled in ((block_study, False), (open_project(example_mine()).study, True)):
        window.context.session.start(study)
        window.context.flush()
        assert action.isEnabled() == enabled
    action.trigger()
    assert not action.isEnabled()  # while the window goes on
    qtbot.waitUntil(action.isEnabled, timeout=30_000)
    assert (tmp_path / "seam-2-roof.asc").read_text().startswith("ncols")
