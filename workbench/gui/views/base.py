"""What every view is made from, and how a view picks a block or points at one."""

from enum import Enum, auto
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget

from workbench.gui.context import AppContext, Steps, advance
from workbench.gui.importing.drops import pass_drops_up
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.layouts import tight_column
from workbench.gui.wording import describe_block, why_no_plan
from workbench.service.session import Change, Session
from workbench.study.study import Study

REDRAW_ALL = Change.STUDY | Change.THEME  # after these, nothing that a view has drawn still holds


class DockArea(Enum):
    """The part of the window in which a view stands."""

    TOP = auto()
    CENTRE = auto()
    UPPER_RIGHT = auto()
    RIGHT = auto()
    BOTTOM = auto()


class View(QWidget):
    """A panel of the window. A subclass has a `title`, a `build` and a `refresh`.

    A view keeps no state that another needs: it asks the session for a change, and is refreshed
    like the rest. Changes that come while it is out of sight wait until it is seen. A `build` or a
    `refresh` that takes long is a generator of `Steps`, so that the window goes on answering.
    """

    title: ClassVar[str]
    place: ClassVar[DockArea] = DockArea.CENTRE
    watches: ClassVar[Change] = Change.NOTHING  # besides `REDRAW_ALL`
    needs_plan: ClassVar[bool] = False
    without_terrain: ClassVar[str] = ""  # the notice of a view that cannot show a block model

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context, self.session = context, context.session
        self._pending = ~Change.NOTHING
        self._covered = False
        self._building, self._drawing = self._build_in_steps(), iter(list[None]())
        self._unfinished = Change.NOTHING  # what `_drawing` is drawing
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.notice = paragraph(role="faint", padding=12, centred=True)
        self._content = QWidget()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self._content)
        # A central tab is built when it is first opened, so that the window starts sooner.
        if self.place is not DockArea.CENTRE:
            self.prepare()
        context.changed.connect(self._note_change)

    def prepare(self) -> None:
        """Build the view, unless that has been done."""
        for _ in self._building:
            pass

    def _build_in_steps(self) -> Steps:
        yield from self.build(tight_column(self._content)) or ()
        pass_drops_up(self.window())
        yield

    def build(self, layout: QVBoxLayout) -> Steps | None:
        """Make the view's widgets and add them to `layout`. It is called once."""
        raise NotImplementedError

    def refresh(self, study: Study, change: Change) -> Steps | None:
        """Draw `study`, given all that has changed."""
        raise NotImplementedError

    def why_empty(self, study: Study) -> str:
        """Return why there is nothing to show of `study` and what to do, or an empty text."""
        if self.without_terrain and study.model.terrain is None:
            return self.without_terrain
        if not self.needs_plan or study.plan is not None:
            return ""
        if self.session.infeasibility is not None:
            return "There is no plan. The Report gives the reason and the ways out."
        return why_no_plan(self.session)

    def awaits_more(self, study: Study) -> bool:
        """Return whether what it needs is a moment away, so that its last picture should stay."""
        return False

    def why_no_study(self) -> str:
        """Return the notice to show while no mine is open."""
        if self.session.job is not None:
            return "Opening the mine…"
        return "No mine is open. Drop your files here, or choose File ▸ Open or New project."

    def showEvent(self, event: QShowEvent) -> None:
        self.context.draw_when_free(self, self._catch_up)

    def set_covered(self, covered: bool) -> None:
        """Record whether the view is behind another dock's tab, where Qt counts it as visible."""
        self._covered = covered
        self._note_change(Change.NOTHING)

    def _note_change(self, change: Change) -> None:
        self._pending |= change
        if self.isVisible() and not self._covered:
            self.context.draw_when_free(self, self._catch_up)

    def _catch_up(self) -> None:
        if advance(self._building) or self._draw_a_step():
            self.context.draw_when_free(self, self._catch_up)

    def _draw_a_step(self) -> bool:
        """Show the notice or draw some more, and return whether more is left to draw."""
        study = self.session.study
        is_waiting = study is not None and self.notice.isHidden() and self.awaits_more(study)
        self._content.setEnabled(not is_waiting)
        if is_waiting:
            return False
        notice = self.why_no_study() if study is None else self.why_empty(study)
        self.notice.setText(notice)
        self._pages.setCurrentWidget(self.notice if notice else self._content)
        if study is None or notice:
            return False
        watched = REDRAW_ALL | self.watches
        # A drawing under way is given up only if it no longer holds, or else it might never end.
        if self._pending & (REDRAW_ALL if self._unfinished else watched):
            self._unfinished, self._pending = self._unfinished | self._pending, Change.NOTHING
            self._drawing = self.refresh(study, self._unfinished) or iter(())
        if advance(self._drawing):
            return True
        self._unfinished = Change.NOTHING
        return bool(self._pending & watched)


def pick(session: Session, block: int | None, keys: Qt.KeyboardModifier) -> None:
    """Select `block` alone or, with Ctrl, add it or take it away."""
    kept = session.focus.selection if keys & Qt.KeyboardModifier.ControlModifier else frozenset()
    session.set_focus(selection=kept if block is None else kept ^ {block})


def point_at(context: AppContext, block: int | None) -> None:
    """Make `block` the one under the cursor, and describe it in the status bar."""
    study = context.session.study
    context.session.set_focus(hover=block)
    text = "" if study is None or block is None else describe_block(study, block)
    context.status_message.emit(text)
