"""What DXF, shapefile, GeoTIFF and ZMAP say of hidden, blank and encoded things. Made-up files."""

import ezdxf
import numpy as np
import pytest
import shapefile
import tifffile

from workbench.deposit.geology.outline import enclosed_area
from workbench.errors import InputError, notes_among, without_notes
from workbench.exchange.grids.registry import read_grid
from workbench.exchange.lines.registry import files_read_with, read_drawing
from workbench.exchange.maps.outline_file import read_boundary, read_faults
from workbench.exchange.maps.surface_file import read_surface
from workbench.settings.geometry import LineSource, SurfaceSource


def square(low, high):
    return [(low, low), (low, high), (high, high), (high, low), (low, low)]


def boundary(path, **source):
    """Return the area, the kinds of the warnings, and the notes of what was not used."""
    problems = []
    rings = read_boundary(path, LineSource(file=path.name, **source), problems)
    unused = " ".join(str(note) for note in notes_among(problems) if note.unused)
    return enclosed_area(rings).area, [of.kind for of in without_notes(problems)], unused


def drawing_of(**rings):
    drawing = ezdxf.new("R2000")
    for layer, ring in rings.items():
        drawing.layers.add(layer)
        drawing.modelspace().add_lwpolyline(ring, dxfattribs={"layer": layer})
    return drawing


@pytest.mark.parametrize(
    ("inner", "area", "kinds"),
    [
        (square(10, 90), 3600, ["mixed rings", "large washout"]),
        (square(10, 20), 9900, ["mixed rings"]),
        (square(200, 210), 10_100, ["mixed rings"]),
    ],
)
def test_rings_of_two_layers_are_warned_of_until_one_is_chosen(tmp_path, inner, area, kinds):
    drawing_of(LEASE=square(0, 100), PIT=inner).saveas(path := tmp_path / "a.dxf")
    assert boundary(path) == (area, kinds, "")
    chosen, warned, unused = boundary(path, where={"layer": "pit"})
    assert (chosen, warned) == (abs(area - 10_000), [])
    assert "layer 'LEASE'" in unused


@pytest.mark.parametrize(("names", "kinds"), [(("Lease", "Pit"), ["mixed rings"]), ("AA", [])])
def test_a_polygon_inside_one_of_another_name_is_warned_of(tmp_path, names, kinds):
    with shapefile.Writer(tmp_path / "a") as shapes:
        shapes.field("name", "C")
        for name, ring in zip(names, (square(0, 100), square(10, 20)), strict=True):
            shapes.poly([ring])
            shapes.record(name)
    assert boundary(tmp_path / "a.shp")[:2] == (9900, kinds)


def test_a_washout_of_most_of_the_area_is_warned_of_in_a_file_without_layers(tmp_path):
    rows = [f"{x},{y},a" for x, y in square(0, 100) + square(10, 90)]
    (tmp_path / "a.csv").write_text("\n".join(["x,y,Surveyor", *rows]))
    area, warned, unused = boundary(tmp_path / "a.csv")
    assert (area, warned) == (3600, ["large washout"])
    assert "Surveyor" in unused


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_a_hidden_layer_is_used_only_when_it_is_named_or_alone(tmp_path, hide):
    drawing = drawing_of(Pit=square(0, 100), Old=square(10, 20))
    getattr(drawing.layers.get("OLD"), hide)()
    drawing.saveas(path := tmp_path / "a.dxf")
    area, warned, unused = boundary(path)
    assert (area, warned) == (10_000, ["hidden layer"])
    assert "layer 'Old'" in unused
    assert boundary(path, where={"layer": ["Pit", "Old"]}) == (9900, [], "")
    getattr(drawing.layers.get("Pit"), hide)()
    drawing.saveas(path)
    assert boundary(path, where={"layer": "Pit"})[:2] == (10_000, ["hidden layer"])


@pytest.mark.parametrize(("hide", "area"), [("freeze", 10_000), ("off", 9900)])
def test_freezing_an_inserts_layer_hides_all_of_its_block(tmp_path, hide, area):
    drawing = drawing_of(Pit=square(0, 100))
    block = drawing.blocks.new("rings")
    block.add_lwpolyline(square(10, 20), dxfattribs={"layer": "Pit"})
    block.add_lwpolyline(square(30, 60))  # on layer 0, which takes the insert's
    getattr(drawing.layers.add("Old"), hide)()
    drawing.modelspace().add_blockref("rings", (0, 0), dxfattribs={"layer": "Old"})
    drawing.saveas(tmp_path / "a.dxf")
    assert boundary(tmp_path / "a.dxf")[0] == area


def test_an_invisible_ring_is_no_washout(tmp_path):
    drawing = drawing_of(Pit=square(0, 100))
    drawing.modelspace().add_lwpolyline(square(10, 20), dxfattribs={"invisible": 1})
    drawing.saveas(tmp_path / "a.dxf")
    assert boundary(tmp_path / "a.dxf")[:2] == (10_000, ["shapes not used"])


def bare_drawing(path, layer):
    """Write two lines with one handle, as mine software does."""
    line = f"0\nLINE\n5\nA1\n8\n{layer}\n10\n0\n20\n0\n11\n5\n21\n5\n"
    path.write_text(f"0\nSECTION\n2\nENTITIES\n{line * 2}0\nENDSEC\n0\nEOF\n")
    return path


@pytest.mark.parametrize(
    ("stored", "name"),
    [(r"Pok\U+0142ad", "Pokład"), (r"\U+041f\U+043B 1", "Пл 1"), (r"\M+5C3BA", "煤")],
)
def test_escaped_letters_in_a_layers_name(tmp_path, stored, name):
    path = bare_drawing(tmp_path / "a.dxf", stored)
    assert read_drawing(path, []).attributes == {"layer": {name: 2}}
    assert read_faults(path, LineSource(file="", where={"layer": name}), [])


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", ""), ("utf-16", ""), ("utf-8", "  ")])
def test_a_drawing_that_a_text_editor_saved(tmp_path, encoding, end):
    path = bare_drawing(tmp_path / "a.dxf", "F1")
    path.write_text(path.read_text().replace("\n", f"{end}\n"), encoding=encoding)
    assert read_drawing(path, []).attributes == {"layer": {"F1": 2}}


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "driver", "setting"),
    [
        ("Uskok łąka", "cp1250", None, 0xC8, None),
        ("Сброс", "cp866", None, 0x65, None),
        ("断层", "gbk", None, 0x4D, None),
        ("Uskok łąka", "utf-8", None, 0x57, None),
        ("Störung", "utf-8", None, 0x03, None),
        ("Uskok łąka", "iso8859-2", "88592", 0, None),
        ("Uskok łąka", "iso8859-2", "28592\r\n", 0, None),
        ("Œil", "iso8859-15", "8859-15", 0, None),
        ("รอยเลื่อน", "cp874", "874", 0, None),
        ("Сброс", "cp866", "OEM 866", 0x03, None),
        ("Сброс", "cp1251", "ANSI 1251", 0, None),
        ("Сброс", "cp1251", "System", 0xC9, None),
        ("Сброс", "cp1251", "1252", 0x03, "cp1251"),
        ("Störung", "cp1252", None, 0, None),
    ],
)
def test_the_code_page_of_a_shapefile(tmp_path, name, encoding, cpg, driver, setting):
    with shapefile.Writer(tmp_path / "a", encoding=encoding) as shapes:
        shapes.field("name", "C")
        shapes.line([[(0, 0), (5, 5)]])
        shapes.record(name)
    table = bytearray((tmp_path / "a.dbf").read_bytes())
    table[29] = driver
    (tmp_path / "a.dbf").write_bytes(table)
    (tmp_path / "a.cpg").unlink(missing_ok=True)
    if cpg:
        (tmp_path / "a.cpg").write_text(cpg)
    problems = []
    faults = read_faults(tmp_path / "a.shp", LineSource(file="", encoding=setting), problems)
    assert list(faults) == [name]
    assert [of.kind for of in without_notes(problems)] == ([] if cpg or driver else ["encoding"])


PLACED = [(33550, "d", 3, (10, 10, 0)), (33922, "d", 6, (0, 0, 0, 0, 320, 0))]
GROUND = 680 + np.arange(32 * 32, dtype="f4").reshape(32, 32) / 128
BLANK = np.pad(np.ones((16, 16), dtype=bool), ((0, 16), (16, 0)))


def assert_blank_in_the_north_east(path):
    np.testing.assert_equal(read_grid(path, []).values[::-1], np.where(BLANK, np.nan, GROUND))


@pytest.mark.parametrize("inside", [True, False])
def test_a_mask_marks_blanks(tmp_path, inside):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, np.where(BLANK, 0, GROUND), extratags=PLACED, metadata=None)
    if inside:
        tifffile.imwrite(path, ~BLANK, append=True, subfiletype=4, photometric=4, metadata=None)
    else:
        tifffile.imwrite(tmp_path / "a.tif.msk", 255 * (~BLANK).astype("u1"))
    assert_blank_in_the_north_east(path)
    assert files_read_with(path) == ([] if inside else [tmp_path / "a.tif.msk"])


@pytest.mark.parametrize("compression", [None, "lzw", "zlib", "zstd", "lerc"])
def test_an_absent_tile_is_blank(tmp_path, compression):
    tiles = iter([GROUND[:16, :16], None, GROUND[16:, :16], GROUND[16:, 16:]])
    form = {"shape": (32, 32), "dtype": "f4", "tile": (16, 16), "compression": compression}
    tifffile.imwrite(tmp_path / "a.tif", tiles, extratags=PLACED, **form)
    assert_blank_in_the_north_east(tmp_path / "a.tif")


def test_lerc_marks_blanks_by_itself(tmp_path):
    strip = tifffile.TIFF.COMPRESSORS[34887](GROUND, masks=~BLANK)
    form = {"shape": (32, 32), "dtype": "f4", "compression": "lerc"}
    tifffile.imwrite(tmp_path / "a.tif", iter([strip]), extratags=PLACED, **form)
    assert_blank_in_the_north_east(tmp_path / "a.tif")


@pytest.mark.parametrize(
    ("part", "lowest", "blanks"), [("ground", 680, 256), ("ground", 1, 0), ("thickness", 680, 0)]
)
def test_unmarked_zeros_are_blank_only_far_from_other_elevations(tmp_path, part, lowest, blanks):
    values = np.where(BLANK, 0, GROUND - 680 + lowest)
    tifffile.imwrite(tmp_path / "a.tif", values, extratags=PLACED)
    problems = []
    grid = read_surface(tmp_path / "a.tif", SurfaceSource(file="", part=part), problems).data
    assert np.isnan(grid.values).sum() == blanks
    assert len(without_notes(problems)) == bool(blanks)


def zmap(form, body, comment="! made up\n", limits="100, 110, 200, 240"):
    return f"{comment}@a grid, GRID, 2\n{form}\n3, 2, {limits}\n0.0, 0.0, 0.0\n@\n{body}"


FORM, BODY = "15, 1.0E+30, , 4, 1", "-11.5 -12.5\n-13.5\n-21.5 0.1E+31\n-23.5\n"


@pytest.mark.parametrize(
    "text",
    [
        zmap(FORM, BODY),
        zmap(FORM, "+ Grid data starts after this line\n" + BODY, "! a long history\n" * 200),
        zmap("6, -999.0, , 1, 1", "-11.50-12.50\n-13.50\n-21.50-999.0\n-23.50\n", ""),
        zmap("8, , NULL, 1, 1", "-11.5 -12.5 -13.5 -21.5 NULL -23.5"),
        zmap("8, -9999, , 2, 1", "-1150 -1250\n-1350\n-2150 -9999\n-2350\n"),
        zmap(FORM, BODY, "!\n! Created by GDAL.\n!\n", "95, 115, 190, 250"),
    ],
    ids=["plain", "comments", "touching", "null text", "implied decimals", "cell edges"],
)
def test_zmap_runs_down_each_column_from_the_north_west(tmp_path, text):
    (tmp_path / "a.dat").write_text(text)
    grid = read_surface(tmp_path / "a.dat", SurfaceSource(file=""), []).data
    assert (grid.x.tolist(), grid.y.tolist()) == ([100, 110], [200, 220, 240])
    np.testing.assert_equal(grid.values, [[-13.5, -23.5], [-12.5, np.nan], [-11.5, -21.5]])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.dat", zmap(FORM, BODY[:-6]), "promises 6 values, but there are 5"),
        ("a.dat", zmap(FORM, BODY.replace("-13.5", "x")), "row 8.*not a number"),
        ("a.dat", zmap(FORM, BODY).replace("GRID", "FALT"), "ZMAP file of the kind FALT"),
        ("a.dat", "FSASCI 0 1 COMPUTED 0 0.1E+31\n", "CPS-3.*Surfer.*ZMAP"),
        ("a.txt", "-996 3 10.0 10.0\n0 20 0 20\n", "IRAP"),
        ("a.00t", "?", "Vulcan.*DXF"),
        ("a.xml", '<?xml version="1.0"?>\n<LandXML>', "LandXML.*DXF"),
    ],
)
def test_a_refusal_names_the_format_or_the_row(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        read_surface(tmp_path / name, SurfaceSource(file=""), [])


@pytest.mark.parametrize("content", ["", "\ufeff\r\n", "! made up\n! by nothing\n"])
def test_an_empty_surface_is_not_taken_for_a_table(tmp_path, content):
    (path := tmp_path / "ground.dat").write_text(content, "utf-8")
    with pytest.raises(InputError, match="is empty") as caught:
        read_surface(path, SurfaceSource(file=path.name), [])
    assert "x,y" not in str(caught.value)
