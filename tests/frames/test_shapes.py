"""The shapes of sections, against published tables and closed forms."""

import math

import pytest

from abalo.structures.frame import sections

INCH = 0.0254


def in_inches(shape):
    return shape.area / INCH**2, shape.iy / INCH**4, shape.iz / INCH**4


def test_a_welded_i_matches_its_table():
    # NBR 5884, VS 400 x 49: 62.0 cm², 17393 cm⁴, 1267 cm⁴ and It = 15 cm⁴.
    shape = sections.i_section(depth_m=0.4, width_m=0.2, flange_m=0.0095, web_m=0.0063)
    assert (shape.area, shape.iy, shape.iz) == pytest.approx((62.0e-4, 17393e-8, 1267e-8), rel=1e-3)
    assert shape.j == pytest.approx(15e-8, abs=1e-8)


def test_an_angle_and_a_pair_match_the_aisc_manual():
    # L4x4x1/2: 3.75 in², 5.52 in⁴, centroid 1.18 in from the heel. A pair 3/8 in apart has ry = 1.83 in.
    legs = {"depth_m": 4 * INCH, "flange_m": INCH / 2, "web_m": INCH / 2}
    single = sections.angle(width_m=4 * INCH, **legs)
    assert in_inches(single) == pytest.approx((3.75, 5.52, 5.52), rel=0.01)
    assert single.centroid_m == pytest.approx((-0.82 * INCH, 0.82 * INCH), rel=0.01)
    pair = sections.double_angle(width_m=8.375 * INCH, gap_m=0.375 * INCH, **legs)
    assert math.sqrt(pair.iz / pair.area) == pytest.approx(1.83 * INCH, rel=0.005)


def test_a_pipe_matches_its_table():
    # EN 10210-2, CHS 168.3 x 8: 40.3 cm², 1297 cm⁴ and It = 2595 cm⁴.
    shape = sections.pipe(diameter_m=0.1683, wall_m=0.008)
    assert (shape.area, shape.iy, shape.j) == pytest.approx((40.3e-4, 1297e-8, 2595e-8), rel=1e-3)


def test_a_cold_formed_c_matches_its_table():
    # NBR 6355, Ue 100 x 50 x 17 x 2.00: 4.42 cm², 69.95 cm⁴ and 16.06 cm⁴.
    shape = sections.cold_formed_c(depth_m=0.1, width_m=0.05, lip_m=0.017, thickness_m=0.002, radius_m=0.002)
    assert (shape.area, shape.iy, shape.iz) == pytest.approx((4.42e-4, 69.95e-8, 16.06e-8), rel=0.02)


@pytest.mark.parametrize(
    ("shape", "outline"),
    [
        (
            sections.channel(depth_m=6, width_m=3, flange_m=1, web_m=0.5),
            [(0, 0), (3, 0), (3, 1), (0.5, 1), (0.5, 5), (3, 5), (3, 6), (0, 6)],
        ),
        (
            sections.tee(depth_m=6, width_m=4, flange_m=1, web_m=2),
            [(1, 0), (3, 0), (3, 5), (4, 5), (4, 6), (0, 6), (0, 5), (1, 5)],
        ),
        (
            sections.cross(depth_m=5, width_m=3, flange_m=1, web_m=1),
            [(1, 0), (2, 0), (2, 2), (3, 2), (3, 3), (2, 3), (2, 5), (1, 5), (1, 3), (0, 3), (0, 2), (1, 2)],
        ),
        (
            sections.cold_formed_z(depth_m=200, width_m=70, thickness_m=1),
            [(-69, 0), (1, 0), (1, 199), (70, 199), (70, 200), (0, 200), (0, 1), (-69, 1)],
        ),
        (
            sections.cold_formed_hat(depth_m=200, width_m=100, lip_m=30, thickness_m=1),
            [
                (-30, 0),
                (1, 0),
                (1, 199),
                (99, 199),
                (99, 0),
                (130, 0),
                (130, 1),
                (100, 1),
                (100, 200),
                (0, 200),
                (0, 1),
                (-30, 1),
            ],
        ),
    ],
)
def test_a_shape_has_the_moments_of_its_outline(shape, outline):
    drawn = sections.polygon(outline)
    assert (shape.area, shape.iy, shape.iz) == pytest.approx((drawn.area, drawn.iy, drawn.iz), rel=0.005)
    assert shape.centroid_m == pytest.approx(drawn.centroid_m, rel=0.02, abs=1e-9)


def test_two_channels_that_touch_bend_as_an_i():
    pair = sections.double_channel(depth_m=0.2, width_m=0.15, flange_m=0.01, web_m=0.006)
    whole = sections.i_section(depth_m=0.2, width_m=0.15, flange_m=0.01, web_m=0.012)
    assert (pair.area, pair.iy, pair.iz) == pytest.approx((whole.area, whole.iy, whole.iz))


def test_a_polygon_twists_and_shears_as_the_closed_forms_say():
    # Timoshenko and Goodier: J = 0.229 a b³ for sides of 2 to 1, and √3 a⁴ / 80 for an equilateral triangle.
    oblong = sections.polygon([(0, 0), (0, 2), (1, 2), (1, 0)])
    assert (oblong.j, oblong.shear_y, oblong.shear_z) == pytest.approx((0.458, 5 / 3, 5 / 3), rel=0.005)
    triangle = sections.trapezoid(depth_m=math.sqrt(3) / 2, top_width_m=0, bottom_width_m=1)
    assert triangle.iy == pytest.approx(math.sqrt(3) / 96)
    assert triangle.j == pytest.approx(math.sqrt(3) / 80, rel=0.02)


def test_a_thin_tube_twists_as_bredt_says():
    tube = sections.box(depth_m=0.4, width_m=0.2, flange_m=0.004, web_m=0.002)
    hole = [(0.002, 0.004), (0.198, 0.004), (0.198, 0.396), (0.002, 0.396)]
    drawn = sections.polygon([(0, 0), (0.2, 0), (0.2, 0.4), (0, 0.4)], [hole])
    assert (tube.area, tube.iy, tube.iz) == pytest.approx((drawn.area, drawn.iy, drawn.iz))
    assert tube.j == pytest.approx(drawn.j, rel=0.01)
