"""Made-up meshes in each format, against the heights that their triangles have by hand."""

import json
import struct

import ezdxf
import numpy as np
import pytest
import shapefile
from ezdxf.render import forms

from workbench.deposit.gridding.meshes import mesh_area, read_mesh
from workbench.errors import InputError, without_notes
from workbench.exchange.lines.registry import read_drawing
from workbench.exchange.maps.surface_file import read_surface
from workbench.service.sources import open_project
from workbench.settings.geometry import SurfaceSource
from workbench.store.project_file import load_study, save_study

ORIGIN = np.array([500_000, 7_000_000, 0])
# A ridge along the long diagonal of a kite. Triangulating its corners afresh would make a valley.
KITE = np.array([(0, 0, 120), (100, -20, 100), (200, 0, 120), (100, 20, 100)]) + ORIGIN
HALVES = [(0, 1, 2), (0, 2, 3)]
PROBES = np.array([(100, 0), (100, 10), (100, -15), (10, 15)]) + ORIGIN[:2]
HEIGHTS = [120, 110, 105, np.nan]
# Surpac counts the record that ends a string, so the last two corners are 4 and 5.
RECORDS = [(7, *KITE[0]), (7, *KITE[1]), (0, 0, 0, 0), (8, *KITE[2]), (8, *KITE[3]), (0, 0, 0, 0)]
NUMBERED = [(1, 2, 4), (1, 4, 5)]


def drawn(path, draw):
    drawing = ezdxf.new("R2010")
    draw(drawing.modelspace())
    drawing.saveas(path)
    return path


def surface(path, **source):
    problems = []
    data = read_surface(path, SurfaceSource(file=path.name, **source), problems).data
    return data, [problem.kind for problem in without_notes(problems)]


def faces(space):
    for half in HALVES:
        space.add_3dface(KITE[list(half)].tolist())


def one_face_of_four(space):
    space.add_3dface(KITE[[0, 3, 2, 1]].tolist())


def polyface(space):
    mesh = space.add_polyface()
    mesh.append_faces(KITE[HALVES].tolist())
    mesh.optimize()
    mesh.vertices[-1].dxf.vtx0 *= -1  # an edge that is not drawn


def polygon_mesh(space):
    mesh = space.add_polymesh((2, 2))
    for place, corner in zip([(0, 0), (1, 0), (1, 1), (0, 1)], KITE.tolist(), strict=True):
        mesh.set_mesh_vertex(place, corner)


def mesh_entity(space):
    with space.add_mesh().edit_data() as data:
        data.vertices, data.faces = KITE.tolist(), HALVES


def inserted(space):
    block = space.doc.blocks.new("kite")
    for half in HALVES:
        block.add_3dface((KITE - ORIGIN)[list(half)].tolist())
    space.add_blockref("kite", ORIGIN.tolist())


def closed_lines(space):
    for half in HALVES:
        space.add_polyline3d(KITE[list(half)].tolist(), close=True)


@pytest.mark.parametrize(
    "draw", [faces, one_face_of_four, polyface, polygon_mesh, mesh_entity, inserted, closed_lines]
)
def test_a_drawing_keeps_its_triangles(tmp_path, draw):
    mesh, warned = surface(drawn(tmp_path / "a.dxf", draw))
    np.testing.assert_allclose(read_mesh(mesh, PROBES), HEIGHTS)
    assert (mesh_area(mesh).area, warned) == (4000, [])


@pytest.mark.parametrize(
    ("kind", "parts"),
    [
        (shapefile.TRIANGLE_STRIP, [[1, 0, 2, 3]]),
        (shapefile.TRIANGLE_FAN, [[0, 1, 2, 3]]),
        (shapefile.OUTER_RING, [[0, 1, 2, 0], [0, 2, 3, 0]]),
    ],
)
def test_a_patch_keeps_its_triangles(tmp_path, kind, parts):
    with shapefile.Writer(tmp_path / "a") as shapes:
        shapes.field("id", "N")
        shapes.multipatch([KITE[part].tolist() for part in parts], [kind] * len(parts))
        shapes.record(1)
    np.testing.assert_allclose(read_mesh(surface(tmp_path / "a.shp")[0], PROBES), HEIGHTS)


def test_polygons_that_share_their_corners_are_a_mesh_in_any_unit(tmp_path):
    rings = [[(KITE[[*half, 0]] / 0.3048).tolist()] for half in HALVES]
    (tmp_path / "a.json").write_text(json.dumps({"type": "MultiPolygon", "coordinates": rings}))
    mesh, _ = surface(tmp_path / "a.json", unit="ft")
    np.testing.assert_allclose(read_mesh(mesh, PROBES), HEIGHTS)


def write_surpac(folder, binary, triangles=NUMBERED):
    header = b"kite,01-Jan-27,,made up\r\n0, 0, 0, 0, 0, 0, 0\r\n"
    if binary:
        end = bytes(28) + b"END\0"
        rows = [
            struct.pack(">i3d", n, y, x, z) + b"crest,A\0"[7 * (n == 0) :] for n, x, y, z in RECORDS
        ]
        strings = bytes(5) + b"".join(rows) + end
        rows = [struct.pack(">8ix", 3, n, *of, 0, 0, 0) for n, of in enumerate(triangles, 1)]
        heads = struct.pack(">2ix2i", 1, 7, 2, 1) + b"neighbours=yes\0"
        terrain = bytes(5) + end + heads + b"".join(rows) + b"\xff" * 8
    else:
        rows = [f"{n}, {y}, {x}, {z}, crest,A\n" for n, x, y, z in RECORDS]
        strings = "".join([*rows, "0, 0, 0, 0, END\n"]).encode()
        rows = [f"{n}, {a}, {b}, {c}, 0, 0, 0,\n" for n, (a, b, c) in enumerate(triangles, 1)]
        heads = "0, 0, 0, 0, END\nOBJECT, 7,\nTRISOLATION, 1, neighbours=no\n"
        terrain = "".join([heads, *rows, "END\n"]).encode()
    (folder / "kite.str").write_bytes(header + strings)
    (folder / "kite.dtm").write_bytes(b"kite.str,0\r\n" + terrain)
    return folder / "kite.dtm"


@pytest.mark.parametrize("binary", [False, True])
def test_surpac_strings_and_triangles_in_text_and_binary(tmp_path, binary):
    mesh, warned = surface(write_surpac(tmp_path, binary), where={"object": "7"})
    np.testing.assert_allclose(read_mesh(mesh, PROBES), HEIGHTS)
    assert not warned
    first, second = read_drawing(tmp_path / "kite.str", []).features
    assert second.attributes == {"string": "8", "d1": "crest", "d2": "A"}
    assert [*first.vertices.tolist(), *second.vertices.tolist()] == KITE.tolist()


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("corner", [3, 99, -2])
def test_triangles_of_another_string_file_are_refused(tmp_path, binary, corner):
    with pytest.raises(InputError, match=r"points that kite\.str does not have"):
        surface(write_surpac(tmp_path, binary, [(1, 2, corner)]))


@pytest.mark.parametrize("name", ["kite.str", "kite.dtm"])
def test_a_binary_surpac_file_that_is_cut_anywhere_is_refused(tmp_path, name):
    terrain = write_surpac(tmp_path, binary=True)
    whole = (tmp_path / name).read_bytes()
    for length in range(whole.index(0) + 1, len(whole)):
        (tmp_path / name).write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"binary Surpac file.*as text"):
            surface(terrain)


def test_a_solid_gives_both_a_roof_and_a_floor(tmp_path):
    box = forms.cube().scale(100, 100, 4).translate(0, 0, 72)
    path = drawn(tmp_path / "a.dxf", box.render_mesh)
    for part, level in (("roof", 74), ("floor", 70)):
        mesh, warned = surface(path, part=part, seam="A")
        assert (read_mesh(mesh, np.array([(9.0, 3)])), warned) == (level, ["faces overlap"])
        assert mesh_area(mesh).area == 10_000


@pytest.mark.parametrize(
    ("corners", "area"),
    [
        ([(0, 0), (10, 8), (20, 0), (10, 10)], 20),
        ([(20, 10), (10, 10), (10, 20), (0, 20), (0, 0), (20, 0)], 300),
    ],
)
def test_a_dented_face_covers_only_itself(tmp_path, corners, area):
    def draw(space):
        with space.add_mesh().edit_data() as data:
            data.add_face([(x, y, 50 + x) for x, y in corners])

    mesh, _ = surface(drawn(tmp_path / "a.dxf", draw))
    assert mesh_area(mesh).area == area
    assert read_mesh(mesh, np.array([(10.0, 9)])) == pytest.approx(60)


def test_spot_heights_beside_a_mesh_are_kept_and_a_frame_without_heights_is_not(tmp_path):
    def draw(space):
        faces(space)
        space.add_point((500_300, 7_000_000, 111))
        space.add_lwpolyline([(499_000, 6_999_000), (501_000, 6_999_000), (501_000, 7_001_000)])

    mesh, warned = surface(drawn(tmp_path / "a.dxf", draw))
    assert (sorted(mesh.values), warned) == ([100, 100, 111, 120, 120], ["shapes not used"])


def test_upright_faces_alone_are_refused(tmp_path):
    wall = [(0, 0, 50), (9, 0, 50), (9, 0, 60)]
    with pytest.raises(InputError, match="all upright"):
        surface(drawn(tmp_path / "a.dxf", lambda space: space.add_3dface(wall)))


def test_a_pit_of_faces_keeps_its_level_floor_and_is_saved_as_triangles(write_mine, tmp_path):
    angle = np.linspace(0, 2 * np.pi, 25)
    toe, crest, edge = (
        np.column_stack([200 + radius * np.cos(angle), 100 + radius * np.sin(angle), 0 * angle + z])
        for radius, z in ((120, 90), (150, 110), (700, 110))
    )

    def draw(space):
        for at in range(24):
            space.add_3dface([(200, 100, 90), toe[at], toe[at + 1]])
            for inner, outer in ((toe, crest), (crest, edge)):
                space.add_3dface([inner[at], outer[at], outer[at + 1], inner[at + 1]])

    drawn(tmp_path / "ground.dxf", draw)
    holes = "hole,x,y,seam,roof,floor,ash\n" + "".join(
        f"H{x}-{y},{x},{y},{seam},{roof},{roof - 4},15\n"
        for x in (0, 400)
        for y in (0, 200)
        for seam, roof in ((2, 88), (3, 70))
    )
    added = [("[contract]\n", '[[surface]]\nfile = "ground.dxf"\n[contract]\n')]
    study = open_project(write_mine(added, holes=holes)).study
    terrain = study.model.terrain
    assert (terrain.ground_m.min(), terrain.ground_m.max()) == (90, 110)
    assert terrain.seams[0].thickness_m == pytest.approx(4)
    save_study(tmp_path / "a.haulback", study)
    (ground,) = load_study(tmp_path / "a.haulback").mine.source.surfaces
    assert len(ground.data.triangles) == 24 * 5
    assert read_mesh(ground.data, np.array([(335.0, 100)])) == pytest.approx(100)


@pytest.mark.parametrize("form", ["polyface", "closed lines", "inserted block"])
@pytest.mark.parametrize("middle_m", [186, 230], ids=["pit", "dump"])
def test_level_ground_stays_level_however_its_triangles_are_drawn(tmp_path, form, middle_m):
    ends = (0, 400, 440, 760, 800, 1200)
    nodes = np.array([[(x, y, 200.0) for y in ends] for x in ends])
    nodes[2:4, 2:4, 2] = middle_m
    squares = [nodes[i : i + 2, j : j + 2].reshape(4, 3) for i in range(5) for j in range(5)]
    faces = [square[corners] for square in squares for corners in ([0, 2, 3], [0, 3, 1])]

    def draw(space):
        if form == "polyface":
            space.add_polyface().append_faces(faces)
        elif form == "closed lines":
            for face in faces:
                space.add_polyline3d(face, close=True)
        else:
            block = space.doc.blocks.new("GROUND")
            for face in faces:
                block.add_3dface(face - (50, 60, 100))
            space.add_blockref("GROUND", (50, 60, 100))

    path = drawn(tmp_path / "a.dxf", draw)
    mesh = read_surface(path, SurfaceSource(file=path.name), []).data
    heights = read_mesh(mesh, np.array([(600.0, 600), (500, 700), (420, 600), (200, 900)]))
    assert heights == pytest.approx([middle_m, middle_m, (middle_m + 200) / 2, 200])
