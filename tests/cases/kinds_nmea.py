"""A GGA sentence to UTM."""

from cases.kinds_basic import metres
from tribrach.core import SurveyError, mercator
from tribrach.instruments import nmea


def nmea_to_utm(given):
    fix = nmea.parse(given["sentence"].encode())
    if getattr(fix, "latitude", None) is None:
        raise SurveyError("the sentence has no latitude and longitude")
    point = mercator.from_epsg(int(given["epsg"])).project(fix.latitude, fix.longitude)
    return {"point": [metres(value) for value in point]}


KINDS = {"nmea_to_utm": nmea_to_utm}
