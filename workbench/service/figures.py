"""The figures that the window shows after an edit, worked out once for each study."""

from typing import TypeVar
from weakref import WeakKeyDictionary

from workbench.study.results.change import ChangeAccount, change_account
from workbench.study.study import Study

Answer = TypeVar("Answer")
_ACCOUNTS: WeakKeyDictionary[Study, ChangeAccount | None] = WeakKeyDictionary()


def account_of(study: Study) -> ChangeAccount | None:
    """Return the account of the study's last change, which every view then shares."""
    if study not in _ACCOUNTS:
        _ACCOUNTS[study] = change_account(study)
    return _ACCOUNTS[study]


def with_figures(answer: Answer) -> Answer:
    """Return a job's answer, with a study's figures worked out so that the window need not."""
    if isinstance(answer, Study):
        _ = answer.areas, answer.left, answer.risks, account_of(answer)
    return answer
