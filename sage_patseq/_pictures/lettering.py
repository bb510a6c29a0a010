"""
Text whose size is measured in the coordinates of the picture.

Sage's own text has a fixed size in points. So labels that are well separated at one ``figsize``
collide at a smaller one, or in a ``graphics_array``. This module draws text as a filled outline
instead, which is scaled together with the rest of the picture.
"""

from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from sage.plot.colors import to_mpl_color
from sage.plot.text import Text

# The font size, in points, at which an outline is computed before it is scaled.
_POINTS = 100


@lru_cache(maxsize=1024)
def _outline(text: str) -> tuple[Any, complex]:
    """Return the outline of ``text`` at font size 1, centred at 0, and its top right corner."""
    font = FontProperties(family="STIXGeneral", math_fontfamily="stix")  # Matplotlib ships it
    path = TextPath((0, 0), text if text.strip() else "ε", size=_POINTS, prop=font)
    box = path.get_extents()
    centring = Affine2D().translate(*-box.get_points().mean(axis=0)).scale(1 / _POINTS)
    return centring.transform_path(path), complex(box.width, box.height) / (2 * _POINTS)


def extent(text: str) -> complex:
    """Return half the width plus i times half the height of a text, in a font of size 1."""
    return _outline(text)[1]


class Lettering(Text):
    """A graphics primitive for text centred at a point, with a font size in picture coordinates."""

    def __init__(self, text: str, centre: complex, size: float, colour: Any) -> None:
        super().__init__(text, (centre.real, centre.imag), {"rgbcolor": colour})
        self._size = size

    def _render_on_subplot(self, subplot: Any) -> None:
        placing = Affine2D().scale(self._size).translate(self.x, self.y)
        path = placing.transform_path(_outline(self.string)[0])
        colour = to_mpl_color(self.options()["rgbcolor"])
        style: dict[str, Any] = {"facecolor": colour, "linewidth": 0, "snap": False, "zorder": 6}
        subplot.add_artist(PathPatch(path, gid="label", **style))
