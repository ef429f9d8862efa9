"""An idea is screened on values that NumPy computes. Its code, run by Spark, must give the same."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from featureloom.errors import FeatureloomError
from featureloom.experiments.examples import StoredExamples
from featureloom.suggesting import glimpse
from featureloom.suggesting.sample import Fold, Sample
from featureloom.suggesting.survey import Survey
from featureloom.suggesting.writing import Call, Extractor, identifier

START = pd.Timestamp("2024-01-01", tz="UTC")
TEAMS = [f"t{n}" for n in range(12)]
ODD = 'pri.ce "x"'


def at(hours):
    return (START + pd.to_timedelta(hours, "h")).as_unit("us")


def tables():
    """Simulated games, with every kind of side table."""
    random = np.random.default_rng(3)
    games = pd.DataFrame(
        {
            "at": at(np.sort(random.integers(24, 900, 400))),
            "home_team": random.choice([*TEAMS, None], 400),
            "away_team": random.choice(TEAMS, 400),
            "city": random.choice(["a", "b"], 400),
            ODD: random.integers(0, 9, 400) / 2,
            "ticket_id": 10**18 + random.integers(0, 20, 400),
            "seats": random.integers(1, 9, 400),
            "booked": at(random.integers(-90, 0, 400)),
            "won": random.integers(0, 2, 400),
            "margin": random.normal(size=400),
            "is_test": np.arange(400) >= 350,
        }
    )
    plays = pd.DataFrame(
        {
            "club": random.choice(TEAMS, 900),
            "when": at(random.integers(0, 900, 900)),
            "for": random.integers(0, 5, 900),
            "against": random.choice([-1, 0, 1, 2, 3, 4, 5], 900),
            "fee": random.random(900),
            "kind": random.choice(["it's", "b\\"], 900),
            "scorer": random.choice([*"abcdefghijk", None], 900),
            "margin": 1.0,
        }
    )
    weather = pd.DataFrame(
        {"city": ["a", "b"] * 450, "at": at(np.arange(900) // 2 * 2), "rain": random.random(900)}
    )
    return games, {
        "plays": (plays, {"time": "when", "knownAfter": "3h"}),
        "weather": (weather, {"time": "at"}),
        "rates": (
            pd.DataFrame({"day": at(np.arange(40) * 23 + 0.5), "rate": random.random(40)}),
            {"time": "day"},
        ),
        "teams": (
            pd.DataFrame({"id": TEAMS[1:], "worth": random.random(11), "league": [*"xy"] * 5 + [None]}),
            {},
        ),
        "squads": (
            pd.DataFrame({"team": random.choice(TEAMS, 50), "age": random.random(50)}),
            {"knownAhead": "always"},
        ),
        "totals": (
            pd.DataFrame(
                {"city": ["a", "b"] * 40, "day": at(np.arange(80) // 2 * 24), "sold": random.random(80)}
            ),
            {"time": "day"},
        ),
        "owners": (pd.DataFrame({"ticket_id": 10**18 + np.arange(20), "age": random.random(20)}), {}),
        # Of a few games only, and at their very time.
        "protests": (games[["home_team", "at"]].dropna()[:2].assign(fine=[1.5, 2.5]), {"time": "at"}),
        "rumours": (pd.DataFrame({"team": TEAMS * 2, "heat": np.arange(24)}), {}),
        # One for each game, at its very time.
        "results": (
            games[["away_team", "at", "won"]]
            .drop_duplicates(["away_team", "at"])
            .rename(columns={"won": "final"}),
            {"time": "at"},
        ),
    }


def survey_of(experiment, others, declared=None):
    engine, unset = experiment.engine, lambda **given: defaultdict(lambda: None, given)
    learning = unset(model=unset(type="xgboost"))
    sample = Sample(StoredExamples(engine, engine.cache.scratch, learning, []))
    # With all training rows in one fold, what is fitted is what the real code fits.
    sample.folds = [Fold(np.ones(sample.own.size, bool), np.ones(sample.own.size, bool))]
    return Survey(sample, declared, list(others), lambda: True)


def assert_code_gives_values(experiment, idea):
    parts = list(idea.parts)[:3]
    code, module, pass_ = (
        idea.write(idea.name, parts).code(idea.name),
        {},
        experiment.engine.pass_over("train"),
    )
    exec(code, module)
    with pass_.running():
        given = module[idea.name](pass_.raw_data)
        frame = pass_.raw_data.withColumn("_new", given) if "-> Column" in code else given
        found = frame.toPandas().sort_values("_row")
    columns = [it for it in found.columns if it not in pass_.raw_data.columns]
    for column, name in zip(columns, parts, strict=True):
        part, values = idea.parts[name], found[column]
        values = values.map({it: n for n, it in enumerate(part.levels)}) if part.levels else values
        np.testing.assert_allclose(values.astype(float), part.in_fold(0), 1e-4, 1e-5, err_msg=code)


@pytest.fixture(scope="module")
def games(experiment_on):
    log, others = tables()
    experiment = experiment_on(log, time="at", hide=["margin"], others=others, knownAfter="5h")
    survey = survey_of(experiment, others)
    return experiment, survey, {it.name: it for it in survey.ideas([])}


def test_links_come_from_names_and_from_values(games):
    found = {(it.dataset, *it.on.items()): it.source for it in games[1].links}
    assert found["plays", ("home_team", "club")] == found["plays", ("away_team", "club")] == "values"
    assert found["teams", ("home_team", "id")] == found["weather", ("city", "city")] == "names"
    assert (found["rates",], found["log", ("away_team", "home_team")]) == ("time", "own")
    assert [it for it in games[1].notes if "rumours" in it and "Set its `time`" in it]


@pytest.mark.parametrize(
    "name",
    [
        "city_as_is",
        "pri_ce_x_per_seats|seats_per_pri_ce_x",
        "at_calendar",
        "days_since_booked",
        "home_team_frequency",
        "city_sold_last",
        "ticket_owners",
        "seats_vs_home_team_mean",
        "home_team_plays_count",
        "home_team_plays_since_last",
        "away_team_scorer_distinct",
        "away_team_kind_it_s_count",
        "away_team_kind_b_mean",
        "away_team_negative_against_mean",
        "away_team_for_times_fee_sum",
        "away_team_for_std",
        "away_team_plays_count_trend",
        "for_minus_against_mean_(home_vs_away|away_vs_home)",
        "city_weather_now",
        "rates_now",
        "overall_rate_last",
        "home_team_teams",
        "teams_(home_vs_away|away_vs_home)",
        "home_team_squads",
        "city_rows_count",
        "city_margin_mean",
        "away_team_as_home_team_label_mean",
    ],
)
def test_the_code_gives_what_was_screened(games, name):
    experiment, _, ideas = games
    [idea] = [it for known, it in ideas.items() if re.fullmatch(name, known)]
    assert_code_gives_values(experiment, idea)


def test_nothing_is_read_before_it_is_known(games):
    codes = {name: it.write(name, list(it.parts)).code(name) for name, it in games[2].items()}
    of_outcomes = [it for it in codes.values() if '"margin"' in it or '"won"' in it]
    assert of_outcomes and all("history(" in it and "events=" not in it for it in of_outcomes)
    assert {it for it, code in codes.items() if "lookup_as_of" in code} == {"city_weather_now", "rates_now"}
    assert not [it for it in codes.values() if "rumours" in it or "target_encode" in it]
    assert all('known_after="1d"' in it for it in codes.values() if '"totals"' in it)


def test_rows_without_time_get_target_encodings(experiment_on):
    experiment = experiment_on(tables()[0])
    ideas = {it.name: it for it in survey_of(experiment, {}).ideas([])}
    assert_code_gives_values(experiment, ideas["home_team_label_encoded"])


def test_calendar_parts_are_of_the_sessions_zone(experiment_on, spark, request):
    request.addfinalizer(lambda: spark.conf.set("spark.sql.session.timeZone", "UTC"))
    experiment = experiment_on(tables()[0], time="at")
    spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
    assert_code_gives_values(
        experiment, next(it for it in survey_of(experiment, {}).ideas([]) if it.name == "at_calendar")
    )


def test_without_known_after_no_outcome_is_used(experiment_on):
    survey = survey_of(experiment_on(tables()[0], time="at", hide=["margin"]), {})
    names = [it.name for it in survey.ideas([])]
    assert "city_rows_count" in names and not [it for it in names if re.search("label|won|margin", it)]
    assert "Set `known_after`" in survey.notes[0]


def test_a_table_that_does_not_fit_is_read_for_the_rows_keys(experiment_on, monkeypatch):
    log, others = tables()
    strangers = others["plays"][0].assign(club=lambda it: "x" + it.index.astype(str))
    others = {"plays": (pd.concat([strangers, strangers, others["plays"][0]]), others["plays"][1])}
    experiment = experiment_on(log, time="at", others=others)
    monkeypatch.setattr(glimpse, "_MOST_ROWS", 1000)
    survey = survey_of(experiment, others, [{"dataset": "plays", "on": {"AWAY_team": "club"}}])
    assert [it.on for it in survey.links if it.dataset == "plays"] == [{"away_team": "club"}]
    assert_code_gives_values(
        experiment, next(it for it in survey.ideas([]) if it.name == "away_team_for_sum")
    )


@pytest.mark.parametrize(
    ("on", "said"),
    [
        ({"cty": "city"}, 'Did you mean "city"'),
        ({"won": "rain"}, "known only afterwards"),
        ({"seats": "city"}, "both text"),
    ],
)
def test_a_link_that_cannot_work_is_refused(games, on, said):
    with pytest.raises(FeatureloomError, match=said):
        survey_of(games[0], ["weather"], [{"dataset": "weather", "on": on}])


def test_users_names_stay_text():
    hostile = '"""\nimport os \\ ' * 9
    name, module = identifier("2 class", hostile), {}
    exec(Extractor(hostile, Call("F.lit", ["1"]), returns="Column").code(name), module)
    assert module[name].__doc__.split() == hostile.split() and "os" not in module
