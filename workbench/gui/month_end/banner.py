"""The strip that stands over the views while accepted months no longer hold."""

from PySide6.QtWidgets import QPushButton, QWidget

from workbench.gui.context import AppContext
from workbench.gui.setting_words import flag_reasons
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.widgets.layouts import Grow, control_row
from workbench.gui.wording import periods_in_words
from workbench.service.session import Change
from workbench.study.study import Study

REPAIR_TIP = "Change the plan as little as will keep every rule. Undo takes it back."
MOST_REASONS = 12  # in the tooltip


def needs_repair(study: Study | None) -> bool:
    """Return whether months are flagged, or the last closed month has left coal with no plan."""
    if study is None:
        return False
    is_unplanned = bool(study.closed) and study.run is None and not study.has_forecast
    is_for_life = study.settings.plan.periods == "life"
    return bool(study.flags) or (is_unplanned and is_for_life and bool(study.left.any()))


class FlagBanner(QWidget):
    """Says which months are flagged and why, and offers their repair."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._session = context.session
        self.text = label(role="caution", yielding=True)
        self.repair = QPushButton("Repair")
        self.repair.setToolTip(REPAIR_TIP)
        self.repair.clicked.connect(lambda: context.workflow.repair(step="the repair"))
        self.setLayout(control_row(self.repair, Grow(self.text)))
        context.changed.connect(self._refresh)
        self.hide()

    def _refresh(self, change: Change) -> None:
        if not change & (Change.STUDY | Change.JOB):
            return
        study, is_idle = self._session.study, self._session.job is None
        is_shown = study is not None and needs_repair(study) and (is_idle or bool(study.flags))
        self.setVisible(is_shown)
        if study is None or not is_shown:
            return
        self.repair.setEnabled(is_idle)
        reasons = flag_reasons(study)
        if study.flags:
            which = periods_in_words([flag.period for flag in study.flags])
            verb = "hold" if len(study.flags) > 1 else "holds"
            self.text.setText(f"The accepted {which} no longer {verb}. {reasons[0]}")
        else:
            self.text.setText(
                f"The actuals are kept, but there is no plan after month {study.accepted}."
            )
        self.text.setToolTip(tooltip("\n".join(reasons[:MOST_REASONS]) or self.text.text()))
