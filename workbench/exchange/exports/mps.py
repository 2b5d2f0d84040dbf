"""Writing the linear program of a run as an MPS file. This imports the solvers: import it late."""

from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

from workbench.errors import HaulbackError, InputError
from workbench.exchange.exports.folder import write_files
from workbench.schedule.model.named_program import NamedProgram, run_program
from workbench.study.runs.solving import run_request
from workbench.study.study import Study


def write_run_mps(study: Study, path: Path) -> None:
    """Write the current run, solved or not, in free MPS. On failure nothing is written."""
    if study.settings.pile:
        raise InputError.of(
            "A mine with a lasting pile has no linear program, since a pile mixes its coal.",
            "Copy the scenario, remove its piles, and export that.",
        )
    path, listing = Path(path), run_program(run_request(study))
    remarks = "".join(f"* {remark}\n" for remark in listing.remarks)
    write_files(path.parent, {path.name: remarks.encode() + _as_mps(listing)})


def _as_mps(listing: NamedProgram) -> bytes:
    program, model = listing.program, highspy.HighsLp()
    model.model_name_, model.sense_ = "haulback_run", highspy.ObjSense.kMaximize
    model.num_row_, model.num_col_ = program.matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = program.gain, program.lower, program.upper
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    model.col_names_, model.row_names_ = listing.columns, listing.rows
    matrix = model.a_matrix_
    matrix.start_, matrix.index_ = program.matrix.indptr, program.matrix.indices
    matrix.value_ = program.matrix.data
    highs, failed = highspy.Highs(), highspy.HighsStatus.kError
    highs.setOptionValue("output_flag", False)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "run.mps")
        if highs.passModel(model) == failed or highs.writeModel(str(file)) == failed:
            raise HaulbackError(f"The run could not be written. Check the free space in {folder}.")
        return file.read_bytes()
