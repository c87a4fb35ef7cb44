"""A report as its reader finds it: its tables, and its layout in a browser."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support.office import Office

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --no-pdf-header-footer"
)
_MEASURE = """<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const box = e => { const b = e.getBBox(); return [b.x, b.y, b.x + b.width, b.y + b.height]; };
document.body.textContent = JSON.stringify({
  tags: [...new Set(all("*").map(e => e.localName))],
  scripts: document.scripts.length,
  loaded: performance.getEntriesByType("resource").length,
  overflow: all(".scroll, body").filter(e => e.scrollWidth > e.clientWidth + 1).length,
  broken: all("[href]").filter(e => !document.querySelector(e.getAttribute("href"))).length,
  labels: all(".map").map(map => all(".label", map).map(box)),
});
</script>"""


def _text(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class Page:
    """Made by the command, whose exit code must be that of `job show`."""

    def __init__(self, folder, job, *options, code=0):
        self.path, office = Path(folder, "report.html"), Office(Path(folder))
        office.run("report", job, "-o", self.path, *options, code=code)
        office.run("job", "show", job, code=code)
        self.markup = self.path.read_text("utf-8")
        self.verdict = re.search("<strong>(.*?)</strong>", self.markup)[1]

    def section(self, id):
        return re.search(f'(?s)<section[^>]* id="{id}".*?</section>', self.markup)[0]

    def text(self, id):
        return _text(self.section(id))

    def rows(self, id):
        rows = re.findall("(?s)<tr><td.*?</tr>", self.section(id))
        return [[_text(cell) for cell in re.findall("<td.*?</td>", row)] for row in rows]

    def row(self, id, first):
        return next(row for row in self.rows(id) if row[0] == first)

    @property
    def plans(self):
        """The labels of each plan."""
        found = re.findall('(?s)<svg class="map".*?<ul', self.markup)
        label = '<text class="label (?!grid)[^>]*>(.*?)</text>'
        return [[html.unescape(text) for text in re.findall(label, one)] for one in found]

    def _chromium(self, path, *flags):
        browser = shutil.which("chromium") or shutil.which("chromium-browser")
        if not browser:
            pytest.skip("there is no chromium on PATH")
        flags += ("--no-sandbox",) * (hasattr(os, "geteuid") and os.geteuid() == 0)
        profile = f"--user-data-dir={self.path.parent / 'profile'}"
        command = [browser, *_FLAGS.split(), profile, *flags, path.as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=180).stdout.decode()

    def layout(self):
        """With the print rules, at A4's width. The copy that is measured may run scripts."""
        copy = self.path.with_name("measured.html")
        markup = re.sub("<meta http-equiv[^>]*>", "", self.markup)
        markup = markup.replace("@media print", "@media all")
        copy.write_text(markup + "<style>body {width: 182mm}</style>" + _MEASURE, "utf-8")
        dumped = self._chromium(copy, "--dump-dom", "--window-size=1000,800")
        return json.loads(html.unescape(re.search("<body>(.*?)</body>", dumped)[1]))

    def printed(self):
        pdf = self.path.with_suffix(".pdf")
        self._chromium(self.path, f"--print-to-pdf={pdf}")
        return pdf.read_bytes()
