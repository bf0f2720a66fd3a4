"""HTML templates. Everything put into one is escaped, so a user's labels stay text."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

from xchoke._present.wording import as_loss, as_money, as_percent


@cache
def environment(package: str) -> Any:
    import jinja2

    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(each, ".") for each in (package, "xchoke._report")])
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    templates.filters |= {"percent": as_percent, "loss": as_loss, "money": as_money}
    return templates


def own_script(*names: str) -> dict[str, str]:
    """For a template: these files as one script, and the hash by which the page allows it."""
    script = "".join(files("xchoke._report").joinpath(name).read_text("utf-8") for name in names)
    return {"script": script, "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}
