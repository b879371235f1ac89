"""Longitude and latitude, projected to metres."""

import numpy as np

from analysis.readers.observations import Observations
from analysis.readers.request import Request
from particles.array_types import Floats

# The WGS 84 ellipsoid.
_RADIUS = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_WIDEST_DEGREES = 30


def project(seen: Observations, request: Request) -> None:
    """Project onto the plane that touches the Earth at the centre of the fixes."""
    degrees = seen.position[:, :2]
    if (outside := (np.abs(degrees) > (360, 90)).any(axis=1)).any():
        raise request.refusal(
            f"{degrees[outside.argmax()].tolist()} is not a longitude and latitude. "
            "Give decimal degrees, or name the columns x and y if they are lengths."
        )
    up = _vertical(*np.radians(degrees.T))
    centre = up.mean(axis=0)
    longitude = np.arctan2(centre[1], centre[0])
    latitude = np.arctan2(centre[2], np.hypot(centre[0], centre[1]))
    origin = _vertical(np.array([longitude]), np.array([latitude]))
    shortest = float((up @ origin[0]).min())
    if shortest < np.cos(np.radians(_WIDEST_DEGREES)):
        raise request.refusal(
            f"the fix at {degrees[(up @ origin[0]).argmin()].tolist()} is over {_WIDEST_DEGREES}° "
            "from the centre, too far for one flat map. Remove outliers, or keep one region."
        )
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    plane = np.column_stack([east, np.cross(origin[0], east)])
    seen.position[:, :2] = (_on_ellipsoid(up) - _on_ellipsoid(origin)) @ plane
    seen.unit = "m"
    seen.notes.append(
        f"Projected to metres east and north of longitude {np.degrees(longitude):.5f}, latitude "
        f"{np.degrees(latitude):.5f}; lengths shrink by at most {abs(1 - shortest):.2%}."
    )


def _vertical(longitude: Floats, latitude: Floats) -> Floats:
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _on_ellipsoid(vertical: Floats) -> Floats:
    """Earth-centred coordinates of the points whose verticals are given."""
    squash = (1 - _FLATTENING) ** 2
    curvature = _RADIUS / np.sqrt(1 - (1 - squash) * vertical[:, 2:] ** 2)
    points: Floats = curvature * vertical * (1, 1, squash)
    return points
