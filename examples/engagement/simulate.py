"""Writes simulated-log.csv.gz: invented people and tweets, in the RecSys Challenge 2021 format.

Each author has an appeal and each reader an eagerness. Both decide engagements, and neither is a column.
"""

import gzip
import math
import random
from dataclasses import dataclass
from pathlib import Path

START = 1_612_396_800  # 4 February 2021
DAYS = 21
TWEETS = 2000
READERS_OF_A_TWEET = 4
# The log-odds of a reply, a retweet, a quote and a like, before anyone's traits.
BASE_ODDS = (-3.5, -2.5, -4.0, -1.0)

chance = random.Random(2021)


@dataclass
class User:
    columns: list[object]
    appeal: float
    eagerness: float


def invent_user(number: int) -> User:
    followers, following = (int(chance.lognormvariate(5, spread)) for spread in (1.5, 0.8))
    created = START - chance.randrange(100, 3000) * 86_400
    # Few distinct counts, so that a model cannot tell people apart by them.
    columns = [
        f"U{number:03}",
        int(float(f"{followers:.0e}")),
        round(following, -2),
        followers > 2000,
        created,
    ]
    return User(columns, appeal=chance.gauss(0, 0.9), eagerness=chance.gauss(0, 0.9))


def impressions(number: int, time: int, users: list[User]) -> list[list[object]]:
    author = chance.choice(users[:120])
    tokens = "\t".join(str(chance.randrange(1000, 1100)) for _ in range(chance.randint(2, 6)))
    media = chance.choice(["", "", "Photo", "Video"])
    kind, language = chance.choice(["TopLevel", "Retweet", "Quote"]), chance.choice(["L1", "L1", "L2", "L3"])
    tweet = [tokens, "", f"T{number:04}", media, "", "", kind, language, time]
    is_evening = time // 3600 % 24 >= 18
    rows = []
    for reader in chance.sample([user for user in users if user is not author], READERS_OF_A_TWEET):
        follows = chance.random() < 0.3
        odds = author.appeal + reader.eagerness + 0.7 * follows + 0.5 * is_evening + 0.4 * bool(media)
        engagements = [engagement_time(time, base + odds) for base in BASE_ODDS]
        rows.append([*tweet, *author.columns, *reader.columns, follows, *engagements])
    return rows


def engagement_time(time: int, log_odds: float) -> int | str:
    happens = chance.random() < 1 / (1 + math.exp(-log_odds))
    return time + 1 + int(chance.expovariate(1 / 3600)) if happens else ""


def main() -> None:
    users = [invent_user(number) for number in range(300)]
    times = sorted(START + chance.randrange(DAYS * 86_400) for _ in range(TWEETS))
    rows = [row for number, time in enumerate(times) for row in impressions(number, time, users)]
    fields = (
        [str(value).lower() if isinstance(value, bool) else str(value) for value in row] for row in rows
    )
    text = "".join("\x01".join(row) + "\n" for row in fields)
    Path(__file__).with_name("simulated-log.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
