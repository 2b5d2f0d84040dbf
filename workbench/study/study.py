"""A mine's input, and all that has been worked out from it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSinkFile
from workbench.deposit.model import Model
from workbench.deposit.survey import Survey
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.errors import Problem, notes_among, without_notes
from workbench.schedule.areas import WorkingAreas, working_areas
from workbench.schedule.flows import SHARE_TOLERANCE, Digs, Flows
from workbench.schedule.frames import FrameLine, Frames
from workbench.schedule.ledger import Ledger, ledger
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.plan import Plan
from workbench.schedule.risk import BlendRisk, delivery_risks
from workbench.schedule.state import CoalState
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.study.kept_plan import KeptPlan
from workbench.study.model_errors import after_assays, model_errors
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.month_figures import Baseline
from workbench.study.results.likely_product import likely_product
from workbench.study.results.washing import SeamWashing, washing_by_seam
from workbench.study.results.weeks import Weeks
from workbench.study.runs.run import Run
from workbench.study.shared_results import SharedResults
from workbench.study.still_proposed import still_proposed
from workbench.waste.plan import WastePlan
from workbench.waste.state import WasteState

# An edit's account asks several studies for the figures of the same few plans.
_LEDGERS = SharedResults[Ledger]()
_RISKS = SharedResults[tuple[BlendRisk, ...]]()


@dataclass(frozen=True, eq=False)
class Mine:
    """The input, read and checked. It needs no file."""

    settings: Settings
    source: Survey | Blocks
    warnings: tuple[Problem, ...] = ()
    frame_lines: tuple[FrameLine, ...] = ()
    folder: str = ""  # where the settings' file names start from, for importing again
    notes: tuple[Problem, ...] = ()  # of how the files were understood
    float_sink: FloatSinkFile | None = None  # kept while the settings have no plant, too


@dataclass(frozen=True)
class Flag:
    """An accepted period that no longer holds, since the data, the rules or the facts changed."""

    period: int
    reasons: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Study:
    """One state of a project. It never changes, so threads share it and undo keeps it."""

    mine: Mine
    model: Model
    plan: Plan | None = None
    waste: WastePlan | None = None
    accepted: int = 0  # the plan's first periods, which are decided; later ones are a forecast
    frames: Frames | None = None  # those of the input, as the planner has since changed them
    run: Run | None = None  # the run in hand
    kept_waste: WasteState | None = None  # of accepted periods, while there is no waste plan
    locks: Locks = NO_LOCKS
    # A forecast that `plan` no longer holds, as under new rules. A repair keeps near it.
    last_forecast: Plan | None = None
    before: KeptPlan | None = None  # the plan before the last change, for its account
    unsteered: KeptPlan | None = None  # the plan with none of the planner's frames
    closed: tuple[ClosedMonth, ...] = ()  # the first of the accepted periods, which are facts
    flags: tuple[Flag, ...] = ()  # on later accepted periods
    baselines: tuple[Baseline, ...] = ()

    @property
    def settings(self) -> Settings:
        return self.mine.settings

    @property
    def blocks(self) -> Blocks:
        return self.model.blocks

    @property
    def likely_product(self) -> Blocks:
        """The blocks, as the plant is likely to leave them if the plan chooses the washing."""
        return likely_product(self.blocks, self.settings)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        found = (*self.mine.warnings, *self.model.warnings, *still_proposed(self.settings))
        return without_notes(dict.fromkeys(found))

    @property
    def notes(self) -> tuple[Problem, ...]:
        """The notes of how the input was understood, by its readers and by the model."""
        return notes_among((*self.mine.notes, *self.model.warnings))

    @cached_property
    def ledger(self) -> Ledger | None:
        """The plan's tonnes and qualities by period, or None without a plan."""
        if (plan := self.plan) is None:
            return None
        inputs = self.model, self.mine, plan.periods, plan.facts, plan.reclaimed.tobytes()
        return _LEDGERS.get(plan.flows, inputs, partial(ledger, self.blocks, self.settings, plan))

    @property
    def errors(self) -> BlockErrors | None:
        """How far the true qualities may lie from the blocks', or None if the data cannot say."""
        errors = model_errors(self.mine.source, self.settings, self.model)
        if errors is None or not self.closed or self.plan is None:
            return errors
        return after_assays(errors, self.settings, self.model, self.closed, self.plan.flows)

    @property
    def limiting_errors(self) -> BlockErrors | None:
        """The errors where some limit has a risk to keep. No other plan need wait for them."""
        has_risk = any(limit.risk for limit in self.settings.contract.quality.values())
        return self.errors if has_risk else None

    @cached_property
    def risks(self) -> tuple[BlendRisk, ...]:
        """The risk of each limit whose errors are known, with one value a period."""
        if (plan := self.plan) is None or (errors := self.errors) is None:
            return ()
        work_out = partial(delivery_risks, self.blocks, self.settings, errors, plan)
        return _RISKS.get(plan.flows, (self.ledger, errors), work_out)

    @cached_property
    def areas(self) -> WorkingAreas | None:
        """The plan's working areas and loader moves, or None without a plan."""
        return None if self.plan is None else working_areas(self.blocks, self.plan)

    @cached_property
    def washing(self) -> list[SeamWashing]:
        """What the plan washes of each seam; nothing without a plan or float-sink tables."""
        if self.plan is None or self.ledger is None:
            return []
        return washing_by_seam(self.blocks, self.plan, self.ledger)

    @cached_property
    def weeks(self) -> Weeks | None:
        """The plan's months in weeks, with the order of digging."""
        if self.plan is None or self.ledger is None or self.areas is None:
            return None
        return Weeks(self.blocks, self.settings, self.plan, self.ledger, self.areas)

    @property
    def flows(self) -> Flows:
        """The flows of the plan, or none without a plan."""
        return self.plan.flows if self.plan else Flows.none()

    @property
    def digs(self) -> Digs:
        """The digs of the plan, or none without a plan."""
        return self.plan.digs if self.plan else Flows.none().digs()

    @cached_property
    def coal_state(self) -> CoalState:
        """Where the coal stands after the accepted periods."""
        blocks, settings, plan = self.blocks, self.settings, self.plan
        if plan is None:
            return CoalState.after(blocks, settings, Flows.none(), self.accepted)
        return CoalState.after(
            blocks, settings, plan.flows, self.accepted, plan.facts, plan.reclaimed
        )

    @cached_property
    def waste_state(self) -> WasteState | None:
        """Where the waste stands after those accepted periods whose waste has been planned."""
        known = self.waste if self.waste and self.waste.is_placed else self.kept_waste
        return WasteState.after(known, self.accepted) if known and self.accepted else None

    @property
    def waste_volumes(self) -> WastePlan | WasteState | None:
        """The waste plan or, with closed periods and no forecast, the waste that is decided."""
        if self.waste is None and self.closed and not self.has_forecast:
            return self.waste_state
        return self.waste

    def without_waste_plan(self) -> "Study":
        """Return the study with no more of its waste plan than the accepted periods' part."""
        return replace(self, waste=None, kept_waste=self.waste_state)

    @property
    def left(self) -> Floats:
        """The share of each block that the accepted periods leave."""
        return self.coal_state.left

    @cached_property
    def standing(self) -> Floats:
        """The share of each block that the closed periods leave, which is still in the ground."""
        dug = self.flows.where(self.flows.period <= len(self.closed))
        return dug.share_left(len(self.blocks))

    def state_after(self, period: int) -> CoalState:
        """Return where the coal stands after `period` of the plan, which is not an earlier one."""
        if self.plan is None or period <= self.accepted:
            return self.coal_state
        return self.coal_state.followed_by(
            self.blocks, self.plan.flows, period, self.plan.reclaimed
        )

    def with_run(self, run: Run | None) -> "Study":
        """Return the study with another run, and with the figures that it has worked out."""
        changed = replace(self, run=run)
        vars(changed).update(vars(self), run=run)  # no cached property depends on the run
        return changed

    @property
    def has_forecast(self) -> bool:
        return self.plan is not None and self.plan.periods > self.accepted

    @property
    def longest_plan(self) -> Plan | None:
        """The plan for a repair to keep near: its own, unless one set aside goes further."""
        plan, earlier = self.plan, self.last_forecast
        if plan is None or earlier is None:
            return earlier or plan
        return plan if plan.whole_life or plan.periods >= earlier.periods else earlier

    def without_forecast(self) -> "Study":
        """Return the study with its accepted periods alone, and any forecast set aside."""
        if self.plan is None or not self.has_forecast:
            return self
        earlier = self.longest_plan
        plan = self.plan.through(self.accepted) if self.accepted else None
        return replace(self.without_waste_plan(), plan=plan, last_forecast=earlier)

    @cached_property
    def input_frames(self) -> Frames | None:
        """The frames of the input's file, if it has one."""
        lines = self.mine.frame_lines
        return Frames.from_lines(self.blocks, lines) if lines else None

    @property
    def is_steered(self) -> bool:
        """Whether the planner's own frames or locks bind any coal that is left."""
        if self.frames is None:
            return bool(self.locks)
        given, frames = self.input_frames or Frames.open(len(self.blocks)), self.frames
        first = self.accepted + 1
        differs = frames.first.clip(first) != given.first.clip(first)
        differs |= (frames.last != given.last) | frames.is_pinned
        return bool(self.locks) or bool((differs & (self.left > 0)).any())

    def keeps(self, frames: Frames | None, method: str = "recovery") -> bool:
        """Return whether the forecast keeps these frames, and every rule of a method's plans."""
        if self.plan is None:
            return False
        flows = self.plan.flows.where(self.plan.flows.period > self.accepted)
        if frames is not None and (frames.rule_out(flows) & (flows.share > SHARE_TOLERANCE)).any():
            return False  # as after most edits, which need not wait for the whole check
        plan = replace(self.plan, method=method)
        return not verify(
            self.blocks, self.settings, plan, self.coal_state, frames, errors=self.limiting_errors
        )
