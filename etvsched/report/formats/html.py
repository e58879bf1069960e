"""A report as one page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping
from importlib import resources

import jinja2

from etvsched.experiment.store.manifest import Manifest
from etvsched.report.document import Report
from etvsched.report.replay.data import replay_data

_SCRIPTS = "model", "surface", "rack_view", "diagram_view", "player"


def to_html(report: Report, images: Mapping[str, bytes], manifest: Manifest) -> bytes:
    """The page. `images` holds the PNG of each plot that was drawn, by the plot's name."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("etvsched.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    page = templates.get_template("formats/page.html.j2").render(
        report=report,
        images={name: b64encode(png).decode() for name, png in images.items()},
        manifest=manifest,
        settings=manifest.model_dump_json(include={"settings"}, indent=2),
        replay=report.replays and replay_data(report.replays),
        script=report.replays and _script(),
        zip=zip,
    )
    return page.encode("utf-8", "backslashreplace")


def _script() -> str:
    folder = resources.files("etvsched.report.replay")
    return "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
