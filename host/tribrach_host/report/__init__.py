"""A job as one printable page for the client."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from tribrach import VERSION
from tribrach.workflows.office.rules.adjustment import adjustments
from tribrach_host.model import Survey
from tribrach_host.record import Record
from tribrach_host.report import basis, fixes, history, levels, setups, staking, traverses
from tribrach_host.report.features import gather
from tribrach_host.report.findings import findings, listed
from tribrach_host.report.plan import plans
from tribrach_host.report.points import coordinates
from tribrach_host.report.units import Units, period
from tribrach_host.report.verdict import attention, verdict

if TYPE_CHECKING:
    from tribrach_host.adjustment.accepted import Adjusted
    from tribrach_host.report.drawing import Drawing
    from tribrach_host.report.parts import Section


def _visible(value: Any) -> Any:
    """Control and direction characters in an id could hide or reorder the figures beside it."""
    if not isinstance(value, str) or isinstance(value, Markup) or value.isprintable():
        return value
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in value)


def _network(
    record: Record, adjusted: "Adjusted | None", units: Units
) -> "tuple[Section | None, Drawing | None]":
    if not (adjusted or adjustments(record.job).accepted):
        return None, None
    from tribrach_host.adjustment.accepted import in_force
    from tribrach_host.report import network

    if not (adjusted := adjusted or in_force(record)):
        return None, None
    state = "Not accepted: the job's coordinates are as they were before it"
    if event := adjusted.event:
        state = f"Accepted in line {event.line}. It replaces the results of setups and traverses"
    parts = adjusted.network, adjusted.solution, units
    section = network.section(*parts, state)
    section.blocks.insert(0, section.blocks.pop())  # a page begins with the result
    return section, network.drawing(*parts)


def render(record: Record, survey: Survey, adjusted: "Adjusted | None" = None) -> bytes:
    """survey is the record's, with any contours. An adjustment given here is only shown."""
    units = Units(record.job.settings)
    adjustment, net = _network(record, adjusted, units)
    occupations, found = setups.occupations(record), findings(record)
    parts = (
        setups.section(occupations, units),
        traverses.section(record, units),
        adjustment,
        staking.section(record, units),
        levels.section(record, units),
        fixes.calibration(record, units),
        fixes.section(record, units),
        listed(found, record.of_log),
        history.section(record, units),
        coordinates(record, survey, found, units),
    )
    sections = [section for section in parts if section]
    cautions = attention(record, found, sections)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html").render(
        name=record.name,
        version=VERSION,
        made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        period=period(record.events),
        verdict=verdict(record, cautions, bool(adjusted and not adjusted.solution.passed)),
        attention=cautions,
        basis=basis.groups(record, units),
        plans=plans(gather(record, survey, occupations), units) + ([net] if net else []),
        sections=sections,
    )
    return page.encode()
