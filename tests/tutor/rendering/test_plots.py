import pickle

import numpy as np
import pytest
import sympy as sp

from tests.support import traced
from tests.tutor.rendering.samples import FIGURES, hard_trace, x, y
from tutor.rendering.plots import curves
from tutor.rendering.plots.canvas import Canvas, Window
from tutor.rendering.plots.draw import draw
from tutor.rendering.plots.slope_field import draw_slope_field
from tutor.rendering.plots.values import values_of
from tutor.rendering.wording import word

SQUARE = Window(-3, 3, -3, 3)


def lines_of(text):
    """The labelled curves of a problem's slope field."""
    plan = pickle.loads(word(traced(text), "en").drawings[0].plan)
    canvas = Canvas("en")
    draw_slope_field(canvas, plan.figure, {name: float(value) for name, value in plan.values.items()})
    points = {line.get_label(): line.get_xydata() for line in canvas.figure.axes[0].lines}
    return {label: xy[np.isfinite(xy).all(axis=1)].T for label, xy in points.items()}


@pytest.mark.parametrize(
    ("expr", "values"),
    [
        (sp.cbrt(x), [-2, 1]),
        (sp.log(x), [np.nan, 0]),
        (sp.besselj(0, x), [0.171651, 0.765198]),
        (sp.Integral(y**2, (y, 0, x)), [-512 / 3, 1 / 3]),
        (sp.Piecewise((1, x < 0), (2, True)), [1, 2]),
        (sp.Integral(sp.exp(x**2), x), [np.nan, np.nan]),
        (sp.Integer(3), [3, 3]),
    ],
)
def test_values(expr, values):
    assert values_of(expr, {x: np.array([-8.0, 1.0])}) == pytest.approx(values, rel=1e-5, nan_ok=True)


def test_a_flow_line_keeps_to_its_circle():
    ((xs, ys),) = curves.flow_lines(lambda x, y: (y, -x), SQUARE, np.array([2.0]), np.array([0.0]), False)
    radii = np.hypot(xs, ys)
    assert np.nanmax(abs(radii - 2)) < 1e-4
    assert np.nanmin(xs) < -1.99


def test_a_pole_is_not_drawn_as_a_zero():
    xs, ys = curves.zero_set(lambda x, y: (y - 1) / (x - 0.31), SQUARE)
    drawn = ys[np.isfinite(ys) & (abs(ys - 1) > 0.1)]
    assert np.isfinite(ys).sum() > 100
    assert len(drawn) == 0


def test_the_particular_solution_ends_with_its_interval():
    xs, ys = lines_of("y' = y^2, y(0) = 1")["Through the initial point"]
    assert xs.max() < 1
    assert ys == pytest.approx(1 / (1 - xs))


def test_an_implicit_solution_is_followed_only_while_it_is_a_function():
    xs, ys = lines_of("y' = 1/(3y^2 - 3), y(0) = 0")["Through the initial point"]
    assert ys**3 - 3 * ys == pytest.approx(xs, abs=1e-3)
    assert 0.9 < abs(ys).max() < 1.05


def test_a_singular_solution_is_drawn_with_the_lines_that_it_touches():
    lines = lines_of("y = xy' - y'^2")
    xs, ys = lines["Other solutions"]
    assert ys == pytest.approx(xs**2 / 4)
    assert "Solution curves" in lines


def test_the_window_holds_the_whole_logistic_curve():
    _, ys = lines_of("y' = 0.1y(1 - y/1000), y(0) = 50")["Through the initial point"]
    assert ys.max() > 900


def test_the_caption_names_values_that_the_answer_allows():
    (drawing,) = word(traced("y' = y/(a - 1)"), "en").drawings
    assert str(drawing.caption).endswith("Drawn for a = 2.")


def test_an_arbitrary_function_has_no_figure():
    assert word(traced("y' = f(x) y"), "en").drawings == ()


@pytest.mark.parametrize(
    ("number", "lang", "label"), [(0, "zh", "平衡点"), (1, "en", "λ₁"), (2, "ru", "ξ = 0,25")]
)
@pytest.mark.filterwarnings("error")
def test_figures_have_translated_labels(number, lang, label):
    assert label in draw(word(hard_trace(FIGURES), lang).drawings[number], lang)
