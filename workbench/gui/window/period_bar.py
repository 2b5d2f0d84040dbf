"""The slider for the current period, with playback."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSizePolicy, QSlider, QWidget

from workbench.gui.context import AppContext
from workbench.gui.widgets.controls import button, label
from workbench.gui.widgets.layouts import control_row
from workbench.service.session import Change

PLAYING_MS = 30_000  # for the whole plan, as far as the limits of a step allow
STEP_MS = (100, 600)  # slow enough to be drawn, and quick enough to look like motion
LEAST_SLIDER_WIDTH = 80  # pixels, so that it can still be dragged in a narrow window


class PeriodBar(QWidget):
    """The slider that sets the current period, with a Play button and a caption."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._session = context.session
        self.play = button("Play", self.play_or_pause)
        self.play.setToolTip("Step through the months (Ctrl+Space)")
        self.play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 20)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, 1)
        self.slider.setAccessibleName("Current month")
        self.slider.setMinimumWidth(LEAST_SLIDER_WIDTH)
        self.slider.valueChanged.connect(lambda period: self._session.set_focus(period=period))
        self.caption = label()
        self.caption.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("Month 888 of 888, May 2088, accepted")
        )
        self.timer = QTimer(self)
        self.timer.timeout.connect(self._step)
        row = control_row(self.play, self.slider, self.caption)
        row.setContentsMargins(12, 0, 4, 0)
        self.setLayout(row)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        context.changed.connect(self._refresh)
        self._refresh(Change.STUDY)

    def play_or_pause(self) -> None:
        playing, last = not self.timer.isActive() and self.isEnabled(), self.slider.maximum()
        if playing and self._session.focus.period == last:
            self._session.set_focus(period=1)
        self.timer.setInterval(min(max(PLAYING_MS // last, STEP_MS[0]), STEP_MS[1]))
        self._set_playing(playing)

    def _set_playing(self, playing: bool) -> None:
        self.play.setText("Pause" if playing else "Play")
        if playing:
            self.timer.start()
        else:
            self.timer.stop()

    def _step(self) -> None:
        self._session.set_focus(period=self._session.focus.period + 1)
        if self._session.focus.period >= self.slider.maximum():
            self._set_playing(False)

    def _refresh(self, change: Change) -> None:
        if not change & (Change.STUDY | Change.PERIOD):
            return
        study, period = self._session.study, self._session.focus.period
        plan = study.plan if study else None
        self.setEnabled(plan is not None)
        if study is None or plan is None:
            self._set_playing(False)
            self.caption.setText("No months yet")
            return
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(plan.periods)
            self.slider.setValue(period)
        unaccepted = "" if plan is study.plan else ", trial"
        state = ", accepted" if period <= study.accepted else unaccepted
        if period <= len(study.closed):
            state = ", closed"
        elif any(flag.period == period for flag in study.flags):
            state = ", flagged"
        month = f", {month}" if (month := study.settings.plan.month(period)) else ""
        self.caption.setText(f"Month {period} of {plan.periods}{month}{state}")
