"""Reference cases of the paper plan and the two forecasts."""

from tribrach.core import forecast_grid, forecast_traverse, paper
from tribrach.core.units import format_length, parse_angle, parse_length


def _metres(names, values):
    return {name: format_length(value, "m", 5) for name, value in zip(names, values)}


def plan(given):
    side = parse_length(given["grid_side"])
    offsets = [parse_length(text) for text in given["offsets"]]
    sides = [parse_length(text) for text in given["sides"]]
    value = paper.coordinate(parse_length(given["grid_line"]), side, offsets, sides)
    sigma = paper.uncertainty(
        side, offsets, parse_length(given["sigma_offset"]), parse_length(given["sigma_side"])
    )
    return _metres(("coordinate", "sigma"), (value, sigma))


def traverse_forecast(given):
    errors = forecast_traverse.regular(
        int(given["stations"]),
        parse_length(given["leg"]),
        parse_angle(given["half_bend"]),
        parse_angle(given["sigma_angle"]),
        parse_length(given["sigma_distance"]),
    )
    return _metres(("end_along", "end_across", "mid_along", "mid_across"), errors)


def grid_forecast(given):
    base = parse_length(given["base"])
    p, q = [(parse_length(given[key][0]), parse_length(given[key][1])) for key in "pq"]
    sigma_base, sigma_angle = parse_length(given["sigma_base"]), parse_angle(given["sigma_angle"])
    centring = parse_length(given["sigma_centring"])
    east, north = forecast_grid.point_errors(base, p, sigma_base, sigma_angle)
    weights = forecast_grid.side_weights(base, p, q)
    side = forecast_grid.side_error(weights, sigma_base, sigma_angle, centring)
    return _metres(("sigma_e", "sigma_n", "sigma_distance"), (east, north, side))


KINDS = {"plan": plan, "traverse_forecast": traverse_forecast, "grid_forecast": grid_forecast}
