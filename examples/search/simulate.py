"""Writes the files in simulated/. Nothing in them is real: not the wikis, the pages, the queries or the clicks.

A page's true relevance grows with its text score and with how new it is. For short queries, popularity matters
more and the text score less. The engine that chose the displayed order knew only the text score.
"""

import gzip
import json
import math
import random
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent / "simulated"
WIKIS = {"northwiki": 480, "southwiki": 320}
PAGES_PER_WIKI = 400
HITS = 10
WORDS = [
    first + last for first in ("ba", "ke", "li", "mo", "ru", "vo") for last in ("dor", "lin", "mes", "tan")
]
DUMPED = datetime(2024, 1, 1)

chance = random.Random(7)


class Page(NamedTuple):
    id: int
    popularity: float
    newness: float


class Hit(NamedTuple):
    page: Page
    text_score: float
    relevance: float


def results_for(query: str, pages: list[Page]) -> list[Hit]:
    is_short = len(query.split()) <= 2
    hits = []
    for page in chance.sample(pages, HITS):
        text = chance.gauss(0, 1)
        fit = (0.2 * text + 1.3 * page.popularity) if is_short else (1.3 * text - 0.2 * page.popularity)
        relevance = 1 / (1 + math.exp(1.2 - fit - 1.1 * page.newness - chance.gauss(0, 0.3)))
        hits.append(Hit(page, round(12 + 3 * text, 1), relevance))
    return sorted(hits, key=lambda hit: -hit.text_score)


def clicks_on(hits: list[Hit]) -> Iterator[int]:
    """A visitor who reads from the top, as the DBN model supposes."""
    for hit in hits:
        if chance.random() < hit.relevance**0.7:
            yield hit.page.id
            if chance.random() < hit.relevance**0.3:
                return
        if chance.random() > 0.9:
            return


def write(name: str, lines: Iterable[str]) -> None:
    (FOLDER / name).write_bytes(gzip.compress("".join(f"{line}\n" for line in lines).encode(), mtime=0))


def main() -> None:
    searches: list[str] = []
    scores, views, dump = ["wikiid,norm_query,page_id,text_score"], ["page_id,views"], []
    for number, (wiki, count) in enumerate(WIKIS.items()):
        ids = range(number * PAGES_PER_WIKI + 1, (number + 1) * PAGES_PER_WIKI + 1)
        pages = [Page(id_, chance.gauss(0, 1), chance.uniform(-1.7, 1.7)) for id_ in ids]
        for page in pages:
            views.append(f"{page.id},{round(math.exp(7 + page.popularity))}")
            dump.append(f"{page.id}\t{DUMPED - timedelta(days=2000 - 1100 * page.newness):%Y%m%d%H%M%S}")
        for query in dict.fromkeys(
            " ".join(chance.sample(WORDS, chance.randint(1, 4))) for _ in range(count)
        ):
            hits = results_for(query, pages)
            scores += [f"{wiki},{query},{hit.page.id},{hit.text_score}" for hit in hits]
            for _ in range(chance.randint(6, 36)):
                search = {
                    "wikiid": wiki,
                    "query": query.title() if chance.random() < 0.01 else query,
                    "session_id": len(searches),
                    "hit_ids": [hit.page.id for hit in hits],
                    "click_ids": list(clicks_on(hits)),
                }
                searches.append(json.dumps(search))
    write("searches.jsonl.gz", searches)
    write("text_scores.csv.gz", scores)
    write("page_views.csv.gz", views)
    write("page_dump.tsv.gz", dump)


if __name__ == "__main__":
    main()
