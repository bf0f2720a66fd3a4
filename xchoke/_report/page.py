"""The report as HTML."""

from xchoke._present.wording import settings_of
from xchoke._report.findings import exposure_rows, findings, gate_maps
from xchoke._report.parts import Section
from xchoke._report.study import Study
from xchoke._report.templates import environment, own_script
from xchoke._version import __version__
from xchoke._world.caveats import caveats, credits_for, cuts_final_goods, grades_note, is_paper_table
from xchoke._world.labels import display_names
from xchoke._world.schema import source_of


def render(study: Study, sections: list[Section]) -> str:
    results = [result for section in sections for result in section.results.values()]
    return (
        environment("xchoke._report")
        .get_template("report.html")
        .render(
            study=study,
            sections=sections,
            findings=list(findings(study)),
            gates=display_names(study.singles, "chokepoint"),
            exposure=exposure_rows(study),
            maps=list(gate_maps(study)),
            **own_script("sorting.js"),
            source=source_of(study.world),
            settings=settings_of(study.singles),
            caveats=caveats(study.world, study.singles),
            cuts_final_goods=cuts_final_goods(study.singles),
            grades=grades_note(study.singles),
            credits=credits_for(source_of(study.world)),
            is_paper_table=is_paper_table(study.world),
            converged=all(result["converged"].all() for result in results if "converged" in result),
            version=__version__,
        )
    )
