"""The list of traverses, the station in hand, the verdict, and what follows from that."""

MENU = "traverse.menu.Traverses"
STATION = "traverse.station.Station"
VERDICT = "traverse.verdict.Verdict"
STATIONS = "traverse.stations.Stations"
