"""Haulback from Python. The names in `__all__` are public; all else in `workbench` is private.

Each function returns a new study and leaves the one that it was given whole. docs/python.md has
the manual.
"""

from workbench.api.frames import pin_to_bypass, pin_to_pile, pin_to_plant, reject, set_frame, unpin
from workbench.api.month_end import close_month, correct_month, repair, update_data
from workbench.api.planning import (
    blocks,
    build_model,
    change_settings,
    example_mine,
    export,
    load_mine,
    open_project,
    periods,
    plan,
    save_project,
    summary,
    washing,
    weeks,
)
from workbench.api.reconciliation import (
    apply_bias,
    check_balance,
    describe_new_data,
    find_bias,
    keep_baseline,
    plan_and_actual,
    reconcile,
    remove_baseline,
    rename_baseline,
)
from workbench.api.risk import check_risk, where_to_drill
from workbench.api.runs import (
    accept,
    describe_change,
    describe_run,
    export_mps,
    improve,
    keep_run,
    lock,
    reopen,
    solve_run,
    start_run,
    take_way,
)
from workbench.errors import HaulbackError, InputError, NoPlanError
from workbench.study.study import Mine, Study

__all__ = [
    "HaulbackError",
    "InputError",
    "Mine",
    "NoPlanError",
    "Study",
    "accept",
    "apply_bias",
    "blocks",
    "build_model",
    "change_settings",
    "check_balance",
    "check_risk",
    "close_month",
    "correct_month",
    "describe_change",
    "describe_new_data",
    "describe_run",
    "example_mine",
    "export",
    "export_mps",
    "find_bias",
    "improve",
    "keep_baseline",
    "keep_run",
    "load_mine",
    "lock",
    "open_project",
    "periods",
    "pin_to_bypass",
    "pin_to_pile",
    "pin_to_plant",
    "plan",
    "plan_and_actual",
    "reconcile",
    "reject",
    "remove_baseline",
    "rename_baseline",
    "reopen",
    "repair",
    "save_project",
    "set_frame",
    "solve_run",
    "start_run",
    "summary",
    "take_way",
    "unpin",
    "update_data",
    "washing",
    "weeks",
    "where_to_drill",
]
