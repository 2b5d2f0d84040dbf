"""Checks of the frame file that need the block model."""

from workbench.errors import Problem
from workbench.study.state import Study


def frame_warnings(study: Study) -> tuple[Problem, ...]:
    """One warning for each place that the frame file names and that holds no block."""
    lines, file = study.mine.frame_lines, study.settings.plan.frames or ""
    if not lines:
        return ()
    blocks = study.blocks
    seams = [blocks.seam_names[seam] for seam in blocks.seam]
    held = set(zip(seams, blocks.column.tolist(), blocks.row.tolist(), strict=True))
    known = held | {(seam, column, None) for seam, column, _ in held}
    return tuple(
        Problem(
            f"Seam {seam}, column {column}{f', row {row}' if row else ''} holds no block.",
            "Its line has no effect; correct or remove it.",
            file,
            severity="warning",
        )
        for seam, column, row in dict.fromkeys((line.seam, line.column, line.row) for line in lines)
        if (seam, column, row) not in known
    )
