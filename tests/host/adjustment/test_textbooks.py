"""Against GNU Gama's own results for its test networks, which are named after their authors."""

import os
import re
from math import sqrt
from pathlib import Path
from xml.etree import ElementTree

import pytest

NAMES = """
    Baumann23_3_4_fix Baumann_Height_fix Benning85 Ghilani15_4_Angle_fix Ghilani16_1_Traverse
    Ghilani16_2_DistanceAngleAzimuth_fix Grossmann_Direction_fix Niemeier_DistanceDirection_fix
    Niemeier_Height_free StrangBorre_Distance_free jezerka-dir
""".split()  # noqa: SIM905
AXES = {"n": ("n", 1), "e": ("e", 1), "s": ("n", -1), "w": ("e", -1), "z": ("h", 1)}


def published(path):
    """Yields (id, our key, value, standard error), in the order of the covariance matrix."""
    root = ElementTree.parse(path.with_suffix(".xml")).getroot()
    axes = re.search(r'axes-xy="(..)"', path.read_text("utf-8"))[1] + "z"
    matrix = root.find(".//{*}cov-mat")
    size, band = (int(matrix.findtext("{*}" + key)) for key in ("dim", "band"))
    values, row, at = [float(each.text) for each in matrix.findall("{*}flt")], 0, 0
    for id, *coordinates in root.find(".//{*}adjusted"):
        for each in coordinates:
            key, sign = AXES[axes["xyz".index(each.tag[-1].lower())]]
            yield id.text, key, sign * float(each.text), sqrt(values[at]) / 1000
            row, at = row + 1, at + min(band, size - row - 1) + 1


@pytest.mark.parametrize("name", NAMES)
def test_we_agree_with_gama(adjust, name):
    path = Path(os.environ.get("TRIBRACH_NETWORKS", "nowhere"), name + ".gkf")
    if not path.is_file():
        pytest.skip("$TRIBRACH_NETWORKS names no folder of GNU Gama's test networks")
    found, root = adjust(path, code=(0, 3)), ElementTree.parse(path.with_suffix(".xml"))
    assert found["dof"] == int(root.findtext(".//{*}degrees-of-freedom"))
    posteriori, priori = (float(root.findtext(f".//{{*}}{k}")) for k in ("aposteriori", "apriori"))
    assert found["sigma0"] == pytest.approx(posteriori / priori, rel=0.001)
    rows = list(published(path))
    assert rows
    for id, key, value, error in rows:
        assert found["by_id"][id][key] == pytest.approx(value, abs=0.0002)
        assert found["by_id"][id]["s" + key] == pytest.approx(error, rel=0.01)
