"""What no file says and the plan depends on: parting, the plant, losses, loaders and stock."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from workbench.gui.importing.fields import (
    ImportPage,
    KeyedRows,
    NumberEdit,
    PercentEdit,
    QuestionLabel,
    ScrollSafeChoice,
    form_row,
)
from workbench.gui.widgets.controls import label, paragraph
from workbench.gui.widgets.layouts import SPACE, Grow, fill, panel
from workbench.service.importing.draft import FLOAT_SINK, ImportDraft
from workbench.service.importing.questions import seams_with_logged_parting
from workbench.service.importing.review import ImportReview
from workbench.settings.deposit import Losses

HEADINGS = ["Seam", "Parting (m)", "or % of thickness", "Thinnest minable (m)", ""]
PARTING = (
    "Parting is stone within the seam's thickness and its samples. "
    "A plant removes most of it, which lowers the ash that is sold."
)
BY_TESTS = "The plan chooses what is washed, and at which density, from the float-sink tests."
WASHING = {True: "Washed", False: "Sold as mined"}
OF_THE_PLANT = ("parting_removed", "plant_loss")
USUAL_LOSSES = Losses().model_dump()


class MiningPage(ImportPage):
    """The page of each seam's parting, the plant, the losses, the working areas and the stock."""

    title = "Mining"

    def __init__(self) -> None:
        super().__init__()
        self.seams = KeyedRows(HEADINGS, self._seam_row)
        self.questions = {
            topic: QuestionLabel(answer, partial(self.answer, topic))
            for topic, answer in (
                ("parting", "There is none"),
                ("plant", "Right as shown"),
                ("areas", "No limit"),
            )
        }
        self.washing = ScrollSafeChoice("Whether the coal is washed", self._set_washing)
        self.losses: dict[str, NumberEdit] = {
            key: kind(name, self.term_setter("losses", key, settles=topic))
            for kind, key, name, topic in (
                (PercentEdit, "parting_removed", "Parting removed by the plant", "plant"),
                (PercentEdit, "plant_loss", "Lost in the plant", "plant"),
                (NumberEdit, "roof_m", "Lost at the roof", ""),
                (NumberEdit, "floor_m", "Lost at the floor", ""),
            )
        }
        set_areas = self.term_setter("sequence", "max_areas", settles="areas")
        self.areas = NumberEdit("Most working areas a month", set_areas)
        self.stock = {
            key: NumberEdit(name, self.term_setter("stockpile", key), by_period=True)
            for key, name in (("min_t", "Least stock"), ("max_t", "Most stock"))
        }
        self.ep = NumberEdit("Ep of the vessel", self.term_setter("plant", "ep"))
        self._vessel = panel(
            label("Wash plant", "heading"),
            paragraph(BY_TESTS, "faint"),
            form_row("The vessel's Ep is", self.ep, "t/m³; blank for an ideal vessel"),
        )
        self._plant = QFormLayout()
        self._of_seams = self._seam_settings()
        areas = form_row("At most", self.areas, "a month: about one for each coal loader")
        stock = form_row(self.stock["min_t"], "to", self.stock["max_t"], "raw t; blank for none")
        column = QVBoxLayout(self)
        fill(column, Grow(self._of_seams, 100), self._vessel, label("Working areas", "heading"))
        fill(column, self.questions["areas"], areas, label("Stockpile", "heading"), stock, SPACE)

    def show_review(self, review: ImportReview) -> None:
        draft = review.draft
        self._of_seams.setVisible(not draft.uses("blocks"))
        self.seams.keep(draft.seam_names)
        logged = seams_with_logged_parting(review.survey, draft.seam_names)
        for seam in (seam for seam in draft.seams if seam.modelled):
            _, metres, share, thinnest, remark = self.seams.rows[seam.name]
            metres.show_value(seam.terms.get("parting_m"))
            share.show_value(seam.terms.get("parting_share"))
            thinnest.show_value(seam.terms.get("min_thickness_m"))
            remark.setText("The holes give its parting" if seam.name in logged else "")
        losses = USUAL_LOSSES | (draft.get("losses") or {})
        for key, field in self.losses.items():
            field.show_value(losses[key])
        self.washing.offer(WASHING, any(losses[key] for key in OF_THE_PLANT))
        has_plant_section = "plant" in draft.content()  # which takes the place of these rows
        for row in range(1 + len(OF_THE_PLANT)):
            self._plant.setRowVisible(row, not has_plant_section)
        self._vessel.setVisible(draft.uses(FLOAT_SINK))
        self.ep.show_value(draft.get("plant", "ep"))
        self.areas.show_value(draft.get("sequence", "max_areas"))
        for key, field in self.stock.items():
            field.show_value(draft.get("stockpile", key))
        for topic, question in self.questions.items():
            question.ask(review.questions.get(topic))

    def _seam_settings(self) -> QWidget:
        """Return the controls that a ready block model has no use for."""
        removed, lost, roof, floor = self.losses.values()
        form = self._plant
        form.addRow("The coal is", form_row(self.washing))
        form.addRow("The plant removes", form_row(removed, "% of the parting"))
        form.addRow("The plant loses", form_row(lost, "% of the rest"))
        form.addRow("Mining loses", form_row(roof, "m at the roof and", floor, "m at the floor"))
        made = panel(
            label("Parting and thin coal", "heading"),
            paragraph(PARTING, "faint"),
            self.questions["parting"],
            Grow(self.seams),
            label("Plant and losses", "heading"),
            self.questions["plant"],
            form,
        )
        if layout := made.layout():
            layout.setSpacing(6)
        return made

    def _seam_row(self, name: str) -> list[QWidget]:
        def set_term(key: str, in_place_of: str, value: object) -> None:
            def edit(draft: ImportDraft) -> ImportDraft:
                draft = draft.with_seam_term(name, in_place_of, None) if value else draft
                return draft.with_seam_term(name, key, value)

            self.change(edit)

        metres = partial(set_term, "parting_m", "parting_share")
        share = partial(set_term, "parting_share", "parting_m")
        return [
            label(name),
            NumberEdit(f"Parting of seam {name}, in metres", metres),
            PercentEdit(f"Parting of seam {name}, in % of its thickness", share),
            self.seam_field(name, "min_thickness_m", "Thinnest minable coal"),
            label(role="faint"),
        ]

    def _set_washing(self, is_washed: bool) -> None:
        def edit(draft: ImportDraft) -> ImportDraft:
            for key in OF_THE_PLANT:
                if not is_washed or draft.get("losses", key) == 0:
                    draft = draft.with_term(("losses", key), None if is_washed else 0)
            return draft.settled("plant")

        self.change(edit)
