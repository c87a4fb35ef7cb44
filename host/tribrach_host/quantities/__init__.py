"""Volumes and contours. Areas are square metres and volumes cubic metres, as floats."""

from tribrach_host.quantities.contouring import Contour, contours
from tribrach_host.quantities.earthwork import Earthwork, cut_and_fill
from tribrach_host.quantities.surface import Surface, triangulate

__all__ = ["Contour", "Earthwork", "Surface", "contours", "cut_and_fill", "triangulate"]
