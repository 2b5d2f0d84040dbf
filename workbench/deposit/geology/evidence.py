"""What holes, maps and grids say of each variable, gathered in one form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Bools, Floats, Texts
from workbench.deposit.geology.partings import parting_qualities
from workbench.deposit.survey import Continuous, Holes, Mesh, ScatteredPoints, Survey
from workbench.errors import Problem, warning
from workbench.settings.deposit import Seam
from workbench.settings.mine import Settings

STRUCTURE = ("roof", "floor", "thickness")
SAME_SPOT_M = 1.0  # a roof point and a floor point this close are of one hole


@dataclass(frozen=True, eq=False)
class Evidence:
    """The known values of one variable, at points and in grids or meshes. False if it has none."""

    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    values: Floats = field(default_factory=lambda: np.empty(0))
    hole: Texts = field(default_factory=lambda: np.empty(0, dtype=str))  # "" for a map's point
    continuous: tuple[Continuous, ...] = ()
    contoured: bool = False

    @classmethod
    def of_holes(cls, holes: Holes, values: Floats, chosen: Bools | bool = True) -> "Evidence":
        return cls(holes.points, values, holes.name).where(chosen & np.isfinite(values))

    @classmethod
    def of_spots(cls, spots: ScatteredPoints) -> "Evidence":
        from workbench.deposit.geology.contours import are_contours  # late: it loads scipy

        points, known = np.column_stack([spots.x, spots.y]), np.isfinite(spots.values)
        contoured = are_contours(spots.values[known])
        return cls(points, spots.values, np.full(len(points), ""), (), contoured).where(known)

    @classmethod
    def of_mesh(cls, mesh: Mesh) -> "Evidence":
        from workbench.deposit.gridding.meshes import loose_points  # late: it loads shapely

        return replace(cls.of_spots(loose_points(mesh)), continuous=(mesh,))

    @property
    def span(self) -> tuple[float, float]:
        """The least and the most of all the known values."""
        known = np.concatenate([self.values, *(of.values.ravel() for of in self.continuous)])
        return float(np.nanmin(known)), float(np.nanmax(known))

    def where(self, chosen: Bools) -> "Evidence":
        return replace(
            self, points=self.points[chosen], values=self.values[chosen], hole=self.hole[chosen]
        )

    def __bool__(self) -> bool:
        return bool(len(self.values) or self.continuous)

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.values, other.values]),
            np.concatenate([self.hole, other.hole]),
            self.continuous + other.continuous,
            self.contoured or other.contoured,
        )


@dataclass(frozen=True, eq=False)
class SeamEvidence:
    """All that is known of one seam.

    Two of roof, floor and thickness fix the third, so at least one of them is empty.
    """

    roof: Evidence
    floor: Evidence
    thickness: Evidence
    parting: Evidence
    quality: Mapping[str, Evidence]
    found: Floats  # the points at which the seam is known to be
    warnings: tuple[Problem, ...]
    parting_quality: Mapping[str, Evidence] = field(default_factory=dict)  # where it was assayed

    @property
    def has_thickness(self) -> bool:
        measured = self.thickness.continuous or (self.thickness.values > 0).any()
        return bool(measured or (self.roof and self.floor))

    @property
    def has_level(self) -> bool:
        return bool(self.roof or self.floor)


def quality_names(survey: Survey) -> tuple[str, ...]:
    """Return the qualities that the holes or the surfaces give."""
    mapped = [of.part for of in survey.surfaces if of.part not in ("ground", *STRUCTURE)]
    return tuple(dict.fromkeys([*survey.holes.quality, *mapped]))


def ground_evidence(survey: Survey) -> Evidence:
    """Return the collars' elevations together with any surfaces of the ground."""
    collars = replace(survey.holes, offset_m=None)
    return Evidence.of_holes(collars, collars.collar_m) + _surface_evidence(survey, "ground", None)


def gather_evidence(survey: Survey, settings: Settings) -> list[SeamEvidence]:
    """Return each seam's evidence. A repeated part takes what it lacks from its seam."""
    seams = [_of_seam(survey, index, seam) for index, seam in enumerate(settings.seam)]
    for index, seam in enumerate(settings.seam):
        of_rock = parting_qualities(survey.holes, index, settings)
        known = {name: Evidence.of_holes(survey.holes, values) for name, values in of_rock.items()}
        seams[index] = replace(seams[index], parting_quality=known)
        if seam.part_of in settings.seam_names:
            own, whole = seams[index], seams[settings.seam_names.index(seam.part_of)]
            quality = {name: of or whole.quality[name] for name, of in own.quality.items()}
            lacks = not own.has_thickness and seam.thickness_m is None
            thickness = whole.thickness if lacks else own.thickness
            seams[index] = replace(own, quality=quality, thickness=thickness)
    return seams


def _surface_evidence(survey: Survey, part: str, seam: str | None) -> Evidence:
    evidence = Evidence()
    for surface in survey.surfaces:
        if surface.part == part and seam in (None, surface.seam):
            if isinstance(surface.data, ScatteredPoints):
                evidence += Evidence.of_spots(surface.data)
            elif isinstance(surface.data, Mesh):
                evidence += Evidence.of_mesh(surface.data)
            elif np.isfinite(surface.data.values).any():
                evidence += Evidence(continuous=(surface.data,))
    return evidence


def _of_seam(survey: Survey, index: int, seam: Seam) -> SeamEvidence:
    holes, warnings = survey.holes, []
    found = holes.found(index)
    roof, floor, thickness = (_surface_evidence(survey, part, seam.name) for part in STRUCTURE)
    places = [holes.points[found], roof.points, floor.points]
    places.append(thickness.points[thickness.values > 0])
    floor_points = len(floor.points)
    if roof and floor and thickness:
        message = f"Seam {seam.name} has a roof, a floor and a thickness. Its floor is not used."
        warnings.append(warning(message, "Give any two.", column="surface", kind="spare floor"))
        floor = Evidence()
    if paired := _paired_thickness(roof, floor):
        warnings += [_inverted(seam.name, point) for point in paired.points[paired.values < 0]]
        thickness, floor = paired.where(paired.values >= 0), Evidence()
        if unpaired := floor_points - len(paired.values):
            message = f"Seam {seam.name} has floor points with no roof point: {unpaired}."
            remedy = "They serve only for its outline; give the roof there too."
            warnings.append(warning(message, remedy, column="surface", kind="unpaired floor"))
    tops = Evidence.of_holes(holes, holes.top_m, found)
    thickness += Evidence.of_holes(holes, holes.thickness_m, holes.seam == index)
    if floor:
        floor += Evidence.of_holes(holes, holes.top_m - holes.thickness_m, found)
    if floor and (roof or (tops and not thickness)):
        roof, thickness = roof + tops, Evidence()
    elif not floor:
        roof += tops
    unknown = np.full(len(found), np.nan)
    quality = {
        name: Evidence.of_holes(holes, holes.quality.get(name, unknown), found)
        + _surface_evidence(survey, name, seam.name)
        for name in quality_names(survey)
    }
    parting = _parting(holes, index, seam)
    where = np.unique(np.concatenate(places), axis=0)
    return SeamEvidence(roof, floor, thickness, parting, quality, where, tuple(warnings))


def _paired_thickness(roof: Evidence, floor: Evidence) -> Evidence:
    """Return thicknesses if most floor points have a roof point, as holes on a map do."""
    from scipy.spatial import KDTree  # late: the window must not wait for it

    if not (roof and floor) or roof.continuous or floor.continuous:
        return Evidence()
    distance_m, nearest = KDTree(roof.points).query(floor.points)
    matched = distance_m <= SAME_SPOT_M
    if matched.mean() <= 0.5:
        return Evidence()
    return Evidence(floor.points, roof.values[nearest] - floor.values, floor.hole).where(matched)


def _parting(holes: Holes, index: int, seam: Seam) -> Evidence:
    if holes.parting_m is None or np.isnan(holes.parting_m[holes.found(index)]).all():
        return Evidence()
    parting_m = holes.partings_or(seam.parting_in(holes.thickness_m))
    return Evidence.of_holes(holes, parting_m, holes.seam == index)


def _inverted(seam: str, point: Floats) -> Problem:
    return warning(
        f"The floor of seam {seam} is above its roof at {point[0]:.0f}, {point[1]:.0f}, so that "
        "point gives no thickness.",
        "Check both elevations.",
        column="surface",
        kind="floor above roof",
    )
