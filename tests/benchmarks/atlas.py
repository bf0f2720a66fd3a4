"""What an atlas takes against one brief, each from nothing solved, and the size of its folder.

python -m tests.benchmarks.atlas [--small]
"""

import sys

import xchoke
from tests.benchmarks.measuring import row, timed
from tests.worlds import made_up
from xchoke._present.briefing import Briefing
from xchoke._report.atlas import atlas_files
from xchoke._report.brief import Brief


def main(small):
    world = made_up(geography=xchoke.SeaRoutes()) if small else xchoke.datasets.world2024().load()

    def briefing(country):
        return Briefing.of(world, "hormuz_to_date", country, {"progress": False})

    one, _ = timed(lambda: Brief(briefing("DEU")).html, 1)
    every, sizes = timed(lambda: [len(content) for _, content in atlas_files(briefing(None))], 1)
    row("one brief, seconds", "atlas, seconds", "atlas / brief", "files", "MB")
    row(one, every, every / one, len(sizes), sum(sizes) / 1e6)


if __name__ == "__main__":
    main("--small" in sys.argv[1:])
