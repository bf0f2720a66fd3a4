"""The report as HTML."""

from xchoke._analysis.wording import settings_of
from xchoke._report.parts import Section
from xchoke._report.study import Study
from xchoke._report.templates import environment
from xchoke._version import __version__
from xchoke._world.caveats import caveats, is_paper_table
from xchoke._world.schema import source_of


def render(study: Study, sections: list[Section]) -> str:
    results = [result for section in sections for result in section.results.values()]
    return (
        environment("xchoke._report")
        .get_template("report.html")
        .render(
            study=study,
            sections=sections,
            source=source_of(study.world),
            settings=settings_of(study.singles),
            caveats=caveats(study.world),
            is_paper_table=is_paper_table(study.world),
            converged=all(result["converged"].all() for result in results if "converged" in result),
            version=__version__,
        )
    )
