import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def plain(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def imported_packages():
    for path in ROOT.glob("workbench/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_all_that_the_product_imports_is_declared():
    declared = set(map(plain, PROJECT["project"]["dependencies"]))
    owners = packages_distributions()
    foreign = set(imported_packages()) - sys.stdlib_module_names - {"workbench"}
    assert {name for name in foreign if not declared & set(map(plain, owners[name]))} == set()


def test_the_wheel_takes_each_folder_of_resources_and_the_manual():
    folders = [path.name for path in ROOT.glob("resources/[!_.]*") if path.is_dir()]
    included = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert included.pop("docs") == "workbench/bundled/manual"
    assert included == {f"resources/{name}": f"workbench/bundled/{name}" for name in folders}


@pytest.mark.skipif(sys.platform != "linux", reason="a Linux desktop's files")
def test_the_menu_entry_names_the_bundle_and_can_be_removed(tmp_path):
    bundle = shutil.copytree(ROOT / "packaging" / "desktop", tmp_path / "Süd $5 100%")
    (bundle / "haulback.png").touch()
    data = tmp_path / "data"
    install, variables = ["sh", bundle / "install.sh"], os.environ | {"XDG_DATA_HOME": str(data)}
    subprocess.run(install, env=variables, check=True)
    entry = (data / "applications" / "haulback.desktop").read_text("utf-8")
    assert re.findall("Exec=(.*)", entry) == [rf'"{tmp_path}/Süd \\$5 100%%/haulback" %f']
    subprocess.run([*install, "--remove"], env=variables, check=True)
    assert not list(data.rglob("*haulback*"))
