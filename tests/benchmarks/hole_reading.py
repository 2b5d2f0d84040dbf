"""CPU time to read made-up holes. It should grow no faster than the rows."""

import random
import tempfile
import time
from pathlib import Path

from workbench.exchange.holes.holes_file import read_holes
from workbench.settings.holes import HolesSource


def seconds_to_read(count, folder):
    dice, lines = random.Random(1), ["hole,x,y,collar,seam,from,to,rd,ash,cv"]
    for hole in range(count):
        place = f"H{hole},{4e5 + dice.uniform(0, 9e3):.1f},{4e6 + dice.uniform(0, 9e3):.1f},100"
        for ply in range(10):
            roof = 10 + ply + dice.uniform(0, 0.1)
            values = (roof, roof + 0.8, dice.gauss(1.5, 0.05), dice.gauss(30, 2), dice.gauss(20, 1))
            lines.append(f"{place},{'AB'[ply // 5]}," + ",".join(f"{v:.2f}" for v in values))
    path, problems = folder / "holes.csv", []
    path.write_text("\n".join(lines))
    start = time.process_time()
    read_holes(HolesSource(file=path.name), lambda _: path, "AB", ["ash"], problems)
    return time.process_time() - start, len(problems)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        seconds_to_read(10, Path(scratch))  # imports
        for holes in (500, 5000):
            seconds, doubts = seconds_to_read(holes, Path(scratch))
            print(f"{10 * holes:,} rows: {seconds:.2f} s, {doubts} warnings")
