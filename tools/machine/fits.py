"""Fits ideal shapes to probe points by least squares. As on a machine, the nominal is only the first guess."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Unfixed(Exception):
    """The points leave the shape free to move."""


@dataclass(frozen=True)
class Fitted:
    """`size` is a radius, a width, or half a cone's angle. A cone's origin is its apex."""

    form: str
    origin: Array
    direction: Array
    size: float = 0.0


def unit(vector: Array) -> Array:
    return np.asarray(vector / np.linalg.norm(vector))


def across(direction: Array) -> Array:
    """Two unit vectors that are square to a direction and to each other."""
    return np.asarray(np.linalg.svd(direction[None])[2][1:], dtype=np.float64)


def plane(points: Array, outwards: Array) -> Fitted:
    middle = points.mean(axis=0)
    _, spreads, ways = np.linalg.svd(points - middle)
    if len(points) < 3 or spreads[1] < 0.01:
        raise Unfixed
    return Fitted("plane", middle, ways[2] * np.sign(ways[2] @ outwards))


def opposite_planes(points: Array, normals: Array, centre: Array, normal: Array) -> Fitted:
    """The width holds at the locating point, along the normal of the middle plane."""
    sides = [plane(points[own], normal) for own in (normals @ normal > 0, normals @ normal < 0)]
    levels = [(side.origin - centre) @ side.direction / (normal @ side.direction) for side in sides]
    return Fitted("plane", centre + normal * sum(levels) / 2, normal, abs(float(levels[0] - levels[1])))


def circle(points: Array, normal: Array) -> Fitted:
    middle, ways = points.mean(axis=0), across(normal)
    flat = (points - middle) @ ways.T
    (x, y, rest), _, rank, _ = np.linalg.lstsq(np.c_[2 * flat, np.ones(len(flat))], (flat**2).sum(axis=1))
    if rank < 3:
        raise Unfixed
    return Fitted("circle", middle + x * ways[0] + y * ways[1], normal, float(np.sqrt(rest + x * x + y * y)))


def sphere(points: Array) -> Fitted:
    middle = points.mean(axis=0)
    own = points - middle
    solution, _, rank, _ = np.linalg.lstsq(np.c_[2 * own, np.ones(len(own))], (own**2).sum(axis=1))
    if rank < 4:
        raise Unfixed
    centre = solution[:3]
    return Fitted("sphere", middle + centre, np.eye(3)[2], float(np.sqrt(solution[3] + centre @ centre)))


def about_axis(points: Array, axis: Fitted, sizes: list[float], off: Callable[[Array, Array, Array], Array]) -> tuple[Array, Array, Array]:
    """The axis and sizes at which `off`, of each point's radius and height, is least. By Gauss and Newton."""
    ways = across(axis.direction)

    def place(guess: Array) -> tuple[Array, Array]:
        return axis.origin + guess[:2] @ ways, unit(axis.direction + guess[2:4] @ ways)

    def misses(guess: Array) -> Array:
        origin, direction = place(guess)
        heights = (points - origin) @ direction
        return off(np.linalg.norm(points - origin - np.outer(heights, direction), axis=1), heights, guess[4:])

    guess = np.array([0.0, 0.0, 0.0, 0.0, *sizes])
    for _ in range(8):
        now = misses(guess)
        slopes = np.array([(misses(guess + step) - now) / 1e-7 for step in 1e-7 * np.eye(len(guess))]).T
        step, _, rank, _ = np.linalg.lstsq(slopes, -now, rcond=1e-10)
        if rank < len(guess):
            raise Unfixed
        guess += step
        if np.abs(step).max() < 1e-5:
            break
    return *place(guess), guess[4:]


def cylinder(points: Array, nominal: Fitted) -> Fitted:
    origin, direction, (radius,) = about_axis(points, nominal, [nominal.size], lambda r, _, own: r - own[0])
    # The axis is surest where the points are.
    return Fitted("cylinder", origin + direction * ((points.mean(axis=0) - origin) @ direction), direction, radius)


def cone(points: Array, nominal: Fitted) -> Fitted:
    def off(radii: Array, heights: Array, own: Array) -> Array:
        return np.asarray(radii * np.cos(own[0]) - (heights - own[1]) * np.sin(own[0]))

    origin, direction, (half_angle, apex) = about_axis(points, nominal, [nominal.size, 0.0], off)
    return Fitted("cone", origin + direction * apex, direction, half_angle)


def torus(points: Array, nominal: Fitted, major: float) -> Fitted:
    def off(radii: Array, heights: Array, own: Array) -> Array:
        return np.asarray(np.hypot(radii - own[1], heights - own[2]) - own[0])

    origin, direction, sizes = about_axis(points, nominal, [nominal.size, major, 0.0], off)
    return Fitted("torus", origin, direction, sizes[0])
