"""The manual under Help, on the real pages of docs/ and on made-up ones."""

import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument

from workbench.bundle import manual_folder
from workbench.gui.manual.page_view import PageView
from workbench.gui.manual.pages import CONTENTS, contents
from workbench.gui.menus.help import HelpMenu
from workbench.gui.theme import LIGHT

FOR_DEVELOPERS = {
    "architecture.md",
    "benchmarks.md",
    "packaging.md",
    "project-format.md",
    "window-code.md",
}
PICTURE = QTextDocument.ResourceType.ImageResource


@pytest.fixture
def manual(window):
    menu = window.menus[HelpMenu]
    (action,) = [of for of in menu.actions() if of.shortcut().toString() == "F1"]
    action.trigger()
    return menu.manual


def top_line(view):
    return view.cursorForPosition(QPoint(20, 14)).block().text()


def test_the_contents_list_every_page_but_the_developers():
    pages = {path.name for path in manual_folder().glob("*.md")} - {CONTENTS}
    assert {entry.page for entry in contents(manual_folder())} == pages - FOR_DEVELOPERS


def test_every_link_between_pages_reaches_its_heading(qapp):
    view, wanted = PageView(manual_folder()), {}
    for page in manual_folder().glob("*.md"):
        for link in re.findall(r"\]\(([^):\s]+)\)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            wanted.setdefault(name or page.name, set()).add(anchor)
    assert [name for name in wanted if view.file_of(QUrl(name)) is None] == []
    for name in (name for name, anchors in wanted.items() if any(anchors)):
        view.show_page(manual_folder() / name, LIGHT)
        assert [anchor for anchor in wanted[name] if not view.scroll_to(anchor)] == [], name


def test_a_search_leads_to_its_passage_and_back_returns(manual, qtbot):
    assert manual.isVisible()
    assert manual.view.verticalScrollBar().value() == 0
    manual.query.setText("PER MILLION btu")
    qtbot.keyClick(manual.query, Qt.Key.Key_Return)
    assert manual.view.page == "contract.md"
    assert top_line(manual.view) == "Limits per million Btu"
    assert manual.view.extraSelections()
    manual.view.anchorClicked.emit(QUrl("window.md"))
    picture = manual.view.document().resource(PICTURE, QUrl("images/window.png"))
    assert 500 < picture.width() < manual.view.viewport().width()
    manual.back.click()
    assert top_line(manual.view) == "Limits per million Btu"
    manual.query.setText("xyzzy")
    assert manual.list.topLevelItemCount() == 0


def test_nothing_outside_the_manual_is_read(qapp, tmp_path):
    (folder := tmp_path / "manual").mkdir()
    picture = QImage(9, 9, QImage.Format.Format_RGB32)
    for path in (tmp_path / "out.png", folder / "in.png"):
        picture.save(str(path))
    view, outside = PageView(folder), tmp_path / "out.png"
    view.resize(400, 300)
    view.show()
    names = ("in.png", "../out.png", str(outside), outside.as_uri())
    assert [view.document().resource(PICTURE, QUrl(name)).width() for name in names] == [9, 1, 1, 1]
    view.close()


def test_a_link_out_of_the_manual_is_only_named(manual, tmp_path):
    (outside := tmp_path / "outside.md").write_text("# Outside")
    manual.view.anchorClicked.emit(QUrl(outside.as_uri()))
    assert manual.view.page == CONTENTS
    assert outside.name in manual.remark.text()
