import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

POLAR = """<?xml version="1.0"?>
<!DOCTYPE gama-local SYSTEM "gama-local.dtd">
<gama-local><network axes-xy="{axes}" angles="{hand}-handed">
<parameters sigma-apr="4" sigma-act="apriori"/>
<points-observations direction-stdev="10" distance-stdev="1 20" azimuth-stdev="5">
<point id="A" x="0" y="0" z="10" fix="xyz"/><point id="P" adj="xyz"/>
<obs from="A"><azimuth to="P" val="{turn}"/>
<distance to="P" val="100"/>{more}</obs>
<height-differences><dh from="A" to="P" val="1.5" dist="0.25"/></height-differences>{rest}
</points-observations></network></gama-local>"""


def polar(axes="ne", hand="left", turn="100", more="", rest=""):
    return POLAR.format(axes=axes, hand=hand, turn=turn, more=more, rest=rest)


@pytest.mark.parametrize(
    ("axes", "east", "north"),
    [("ne", 2, 1), ("en", 1, 2), ("sw", -2, -1), ("ws", -1, -2), ("nw", -2, 1)],
)
@pytest.mark.parametrize(
    ("hand", "turn"), [("left", "100"), ("right", "300"), ("left", "90-00-00")]
)
def test_results_are_true_east_and_north(adjust, axes, east, north, hand, turn):
    point = adjust(polar(axes, hand, turn).replace('x="0" y="0"', 'x="1" y="2"'))["by_id"]["P"]
    assert [point[key] for key in "enh"] == approx([east + 100, north, 11.5], abs=1e-6)
    across = 100 * 5 * (4.848e-6 if "-" in turn else 1.5708e-6)
    assert [point[key] for key in ("se", "sn", "sh")] == approx([0.003, across, 0.002], rel=0.001)


def test_measured_coordinates_with_a_diagonal_matrix_are_weighted_control(adjust):
    rest = (
        '<coordinates><point id="P" z="11.504"/><cov-mat dim="1" band="0">4</cov-mat></coordinates>'
    )
    assert adjust(polar(rest=rest))["by_id"]["P"]["h"] == approx(11.502)


def test_a_point_that_is_neither_fixed_nor_adjusted_is_named(adjust):
    assert "X." in adjust(polar(more='<distance to="X" val="5"/>'))["notes"][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (polar(rest='<vectors><vec from="A" to="P"/></vectors>'), "line 9: GNSS vectors"),
        (polar(more='<cov-mat dim="2" band="1">1 0.5 1</cov-mat>'), "line 8: a full covariance"),
        (polar(more='<cov-mat dim="3" band="0">1 1 1</cov-mat>'), "line 8: <cov-mat> does not fit"),
        (polar(turn="1,5"), "line 7: val is '1,5'"),
        (polar(turn="nan"), "line 7: val is 'nan'"),
        (polar(turn="90-61-00"), "line 7: 90-61-00 has impossible"),
        (polar(axes="nn"), "line 3: axes-xy must be"),
        (polar(more='<z-angle to="P" val="99"/>'), "line 8: the zenith angle from A to P has no"),
        (polar(more='<distance to="A" val="9"/>'), "line 8: the distance from A to A names"),
        (polar(more='<distanse to="P" val="9"/>'), "line 8: <distanse>"),
        (polar().replace(' z="10"', ""), "point A is fixed, but has no value"),
        (polar()[:-30], "line 10: the XML is damaged"),
    ],
)
def test_what_is_wrong_or_not_supported_is_named(adjust, text, message):
    assert message in adjust(text, code=1)


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_no_value_gives_a_traceback(adjust, data):
    pieces = polar(more='<distance to="P" val="100.01" stdev="3"/>').split('"')
    odd = st.sampled_from(
        ["", "0", "-1", "1e9", "1e-9", "A", "P", "XY", "z", "400", "0-0-0", "1 2 3 4"]
    )
    for _ in range(data.draw(st.integers(1, 4))):
        pieces[2 * data.draw(st.integers(2, len(pieces) // 2 - 1)) + 1] = data.draw(odd)
    found = adjust('"'.join(pieces), code=(0, 1, 3))
    assert "net.gkf" in found if isinstance(found, str) else found["points"]
