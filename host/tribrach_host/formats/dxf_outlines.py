"""The corners of what a drawing outlines, in world coordinates."""

from ezdxf.entities.arc import Arc
from ezdxf.entities.circle import Circle
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polyline import Polyline
from ezdxf.math import Vec3

from tribrach.core import SurveyError
from tribrach_host.formats.dxf_labels import Place

_SPLINE_FRAME = 16  # the flag of a vertex that steers a curve, and is not on it


def path_of(entity: DXFEntity) -> list[tuple[Place, float]]:
    """(corner, bulge) along a line or a polyline; a closed one ends on its start.

    A bulge is the tangent of a quarter of the arc to the next corner, positive anticlockwise.
    """
    if entity.dxftype() == "LINE":
        return [(entity.dxf.start.xyz, 0.0), (entity.dxf.end.xyz, 0.0)]
    if isinstance(entity, LWPolyline):
        places, bulges = list(entity.vertices_in_wcs()), [b for (b,) in entity.get_points("b")]
    elif isinstance(entity, Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
        vertices = [v for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME]
        places, bulges = [v.dxf.location for v in vertices], [v.dxf.bulge for v in vertices]
        if entity.is_2d_polyline:
            z = entity.dxf.elevation.z
            places = [entity.ocs().to_wcs(at.replace(z=z or at.z)) for at in places]
    else:
        return []
    hand = -1 if entity.dxf.extrusion.z < 0 else 1  # a mirrored one is seen from below
    path = [(at.xyz, hand * float(bulge)) for at, bulge in zip(places, bulges, strict=True)]
    return path + path[:1] * entity.is_closed


def insertions(block: Insert, most: int) -> list[Place]:
    """One block may stand for rows and columns of copies, which turn with it but do not scale."""
    own = block.dxf
    columns = max(own.column_count, 1) if own.column_spacing else 1
    rows = max(own.row_count, 1) if own.row_spacing else 1
    if columns * rows > max(most, 1):
        raise SurveyError(f"an array of {columns:,} by {rows:,} blocks gives too many points")
    offsets = (
        Vec3(column * own.column_spacing, row * own.row_spacing).rotate_deg(own.rotation)
        for row in range(rows)
        for column in range(columns)
    )
    return [block.ocs().to_wcs(own.insert + offset).xyz for offset in offsets]


def corners(entity: DXFEntity) -> list[Place]:
    """Also of a face, the ends of an arc, and the centre of a circle, such as a pile."""
    if entity.dxftype() == "3DFACE":
        return [at.xyz for i in range(4) if (at := entity.dxf.get(f"vtx{i}")) is not None]
    if isinstance(entity, Arc):
        return [entity.start_point.xyz, entity.end_point.xyz]
    if isinstance(entity, Circle):
        return [entity.ocs().to_wcs(entity.dxf.center).xyz]
    return [place for place, _ in path_of(entity)]
