"""The figures that the window shows after an edit, worked out once for each study."""

from dataclasses import replace
from functools import lru_cache
from typing import TypeVar
from weakref import WeakKeyDictionary

from workbench.study.results.change import ChangeAccount, change_account, plan_figures
from workbench.study.study import Study

Answer = TypeVar("Answer")
_ACCOUNTS: WeakKeyDictionary[Study, ChangeAccount | None] = WeakKeyDictionary()


def account_of(study: Study) -> ChangeAccount | None:
    """Return the account of the study's last change, which every view then shares."""
    if study not in _ACCOUNTS:
        _ACCOUNTS[study] = change_account(study)
    return _ACCOUNTS[study]


@lru_cache(1)  # the window redraws only for another account
def account_of_revision(study: Study, earlier: Study) -> ChangeAccount | None:
    """Return the account of new settings or data, against the figures that `earlier` had.

    A study's own account weighs the plan before with today's blocks and prices, which hides what
    the revision itself did.
    """
    account = account_of(study)
    if account is None or earlier.plan is None:
        return account
    return replace(account, before=plan_figures(earlier, account.coming))


def with_risks(answer: Answer) -> Answer:
    """Return the answer, with a study's risks worked out, which for a new model takes a while."""
    if isinstance(answer, Study):
        _ = answer.errors, answer.risks
    return answer


def with_figures(answer: Answer) -> Answer:
    """Return a job's answer, with a study's figures worked out so that the window need not."""
    if isinstance(answer, Study):
        _ = answer.areas, answer.left, account_of(answer), with_risks(answer)
    return answer
