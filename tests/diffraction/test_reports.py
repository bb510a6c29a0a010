"""The picture and the description of the diffraction of a morphic sequence."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from sage.plot.line import Line
from sage.plot.text import Text

from sage_patseq import MorphicSequence, automatic_sequences, limits, morphic_sequences

G = (5**0.5 - 1) / 2
MIXED = "0->01, 1->3, 2->0, 3->32", [1, 0, 0, 0]


def stems(picture):
    """The place and the height of each stem; a pen that is lifted leaves a NaN."""
    (line,) = (x for x in picture if isinstance(x, Line) and np.isnan(x.ydata).any())
    return np.array(line.xdata[1::3]), np.array(line.ydata[1::3])


def labels(picture):
    return {x.string: x.x for x in picture if isinstance(x, Text)}


def test_the_peaks_of_fibonacci_have_their_true_places_and_heights():
    picture = morphic_sequences.Fibonacci().plot_spectrum()
    multiples = np.arange(-200, 201)
    masses = (2 * G * np.sinc(multiples * G)) ** 2
    masses[200] = (2 * G - 1) ** 2
    seen = masses > masses.max() / 1000
    expected = sorted(zip(multiples[seen] * G % 1, masses[seen]))
    assert np.array(sorted(zip(*stems(picture)))) == pytest.approx(np.array(expected), abs=1e-5)
    assert labels(picture)[r"$\dfrac{\sqrt{5} - 1}{2}$"] == pytest.approx(G)
    assert labels(picture)[r"$\dfrac{3 - \sqrt{5}}{2}$"] == pytest.approx(1 - G)


def test_complex_values_put_the_peak_on_the_side_of_the_atom():
    f = MorphicSequence("0->01, 1->20, 2->0", "0->1, 1->i, 2->-1").centered()
    ((t, mass),) = f.atoms(1)
    assert f.atom(-t) < mass
    places, heights = stems(f.plot_spectrum())
    assert (places[heights.argmax()], heights.max()) == pytest.approx((float(t), float(mass)), 1e-4)


def test_a_mixed_spectrum_has_a_curve_for_its_continuous_part():
    curve = MorphicSequence(*MIXED).plot_spectrum(512)[0]
    assert curve.options()["legend_label"] == "continuous mass in $[0, t]$"
    assert curve.ydata[-1] == pytest.approx(G / 4, abs=1e-3)
    assert np.diff(curve.ydata).max() < 0.002  # so no atom is left in it
    undecided = MorphicSequence("0->0001, 1->0111").image({0: [0], 1: [1, 1]}).plot_spectrum(64)
    assert undecided[0].options()["legend_label"] == "other mass in $[0, t]$"


@pytest.mark.parametrize(
    "sequence",
    [
        morphic_sequences.Fibonacci,
        lambda: morphic_sequences.Tribonacci().centered(),
        automatic_sequences.PeriodDoubling,
    ],
)
def test_the_labels_lie_in_the_frame_and_apart(sequence, tmp_path):
    figure = Figure(figsize=(6.4, 3.2))
    sequence().plot_spectrum(64).save(str(tmp_path / "picture.png"), figure=figure)
    FigureCanvasAgg(figure).draw()
    boxes, frame = [x.get_window_extent() for x in figure.axes[0].texts], figure.axes[0].bbox
    assert len(boxes) >= 3 and not any(x.overlaps(y) for x, y in combinations(boxes, 2))
    assert all(frame.contains(*box.p0) and frame.contains(*box.p1) for box in boxes)


def test_a_picture_past_a_limit_is_coarser_and_says_so():
    with (
        limits(table_size=2**18),
        pytest.warns(UserWarning, match="drawn with N=64, since for N=512"),
    ):
        curve = MorphicSequence("0->001, 1->1").plot_spectrum(512)[0]
    assert curve.ydata[-1] == pytest.approx(1 / 2, abs=0.01)


def test_the_description_has_the_peaks_and_the_type():
    report = MorphicSequence(*MIXED).describe()
    assert repr(report).splitlines()[-4:-2] == [
        "eigenvalues: Z + Z*(sqrt5 + 1)/2",
        "largest atoms: about 0.0954915 at 0, 0.022004 at (3 - sqrt5)/2, 0.022004 at (sqrt5 - 1)/2",
    ]
    assert repr(report).endswith("spectral type: pure point + singular continuous")
    assert report._fields["atoms"][0] == {"t": "0", "mass": "0.0954915"}
    assert "largest atoms: none\n" in repr(morphic_sequences.FibonacciThueMorse().describe())
    assert repr(MorphicSequence("0->001, 1->1").describe()).count("is not decided") == 1
