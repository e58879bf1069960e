"""A report as one page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping

import jinja2

from etvsched.experiment.store.manifest import Manifest
from etvsched.report.document import Report


def to_html(report: Report, images: Mapping[str, bytes], manifest: Manifest) -> bytes:
    """`images` holds the PNG of each plot that was drawn, by the plot's name."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("etvsched.report.formats", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("page.html.j2").render(
        report=report,
        images={name: b64encode(png).decode() for name, png in images.items()},
        manifest=manifest,
        settings=manifest.model_dump_json(include={"settings"}, indent=2),
        zip=zip,
    )
    return page.encode("utf-8", "backslashreplace")
