"""Parts for the examples of the rules on holes."""

from collections.abc import Callable

from cadquery import Workplane

PARTS: list[Callable[[], Workplane]] = []
