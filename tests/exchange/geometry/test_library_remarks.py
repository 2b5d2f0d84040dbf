"""Files about which a library has something to say, which it must not print. All are made up."""

import json
import struct
import subprocess
import sys

import shapefile

from tests.exchange.test_workbooks import rewrite, save

RING = [(0, 0), (0, 40), (30, 40), (30, 0), (0, 0)]
# In a process of its own, since pytest catches what is logged and warned of. Each file is read
# first by its library alone, to show that there is a remark to hold back.
READ = """
import contextlib, io, json, pathlib, sys, warnings
import ezdxf, openpyxl, shapefile
warnings.simplefilter("always")
libraries = {
    ".dxf": ezdxf.readfile,
    ".shp": lambda path: shapefile.Reader(path).shapes(),
    ".xlsx": openpyxl.load_workbook,
}
def printed(read, path):
    with contextlib.redirect_stderr(io.StringIO()) as text, contextlib.redirect_stdout(text):
        found = read(path)
    return text.getvalue(), found
paths = list(map(pathlib.Path, sys.argv[1:]))
theirs = [printed(libraries[path.suffix], path)[0] for path in paths]
from workbench.deposit.geology.outline import enclosed_area
from workbench.exchange.maps.outline_file import read_boundary
from workbench.settings.geometry import LineSource
def area(path):
    return enclosed_area(read_boundary(path, LineSource(file=path.name), [])).area
print(json.dumps([[bool(remark), *printed(area, path)] for remark, path in zip(theirs, paths)]))
"""


def drawing(path, handles="ABCD", before=""):
    lines = [
        f"0\nLINE\n5\nF{handle}\n8\nPIT\n10\n{x}\n20\n{y}\n11\n{to_x}\n21\n{to_y}\n"
        for handle, (x, y), (to_x, to_y) in zip(handles, RING, RING[1:], strict=False)
    ]
    path.write_text(f"{before}0\nSECTION\n2\nENTITIES\n{''.join(lines)}0\nENDSEC\n0\nEOF\n")
    return path


def shapefile_of_the_wrong_length(path):
    with shapefile.Writer(path) as writer:
        writer.field("name")
        writer.poly([RING])
        writer.record("pit")
    content = path.read_bytes()
    path.write_bytes(content[:24] + struct.pack(">i", len(content) // 2 - 2) + content[28:])
    return path


def workbook_with_no_default_style(path):
    save(path, {"Pit": [("x", "y"), *RING]})
    rewrite(path, "xl/styles.xml", rb"<cellStyles.*</cellStyles>", b"")
    return path


def test_no_library_prints_its_own_remarks(tmp_path):
    unopened_block = "0\nSECTION\n2\nBLOCKS\n0\nENDBLK\n0\nENDSEC\n"
    paths = [
        drawing(tmp_path / "one handle.dxf", handles="AAAA"),
        drawing(tmp_path / "stray tags.dxf", before="0\nPOINT\n10\n1\n20\n1\n"),
        drawing(tmp_path / "unopened block.dxf", before=unopened_block),
        shapefile_of_the_wrong_length(tmp_path / "pit.shp"),
        workbook_with_no_default_style(tmp_path / "pit.xlsx"),
    ]
    run = subprocess.run([sys.executable, "-c", READ, *paths], capture_output=True, text=True)
    assert run.stderr == ""
    assert json.loads(run.stdout) == [[True, "", 30 * 40]] * len(paths)
