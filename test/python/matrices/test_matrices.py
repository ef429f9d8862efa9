"""The tables named "oracle" hold what Model Matrix's own tests expect. Each test fits many features at once."""

import math
import random

import pytest
from pyspark.sql import functions as F

from featureloom.errors import FeatureloomError
from featureloom.matrices import categories
from featureloom.matrices.encoding import encode
from featureloom.matrices.fitting import fit_matrix
from featureloom.matrices.tables import literal_table
from featureloom.matrices.vectors import as_cells, with_vectors


def top(sql, cover, other=False, by=None):
    return {"sql": sql, "transform": "top", "cover": cover, "allOther": other, "by": by}


def index(sql, support, other=False, by=None):
    return {"sql": sql, "transform": "index", "support": support, "allOther": other, "by": by}


def bins(sql, nbins, minpts=0, minpct=0):
    return {"sql": sql, "transform": "bins", "nbins": nbins, "minpts": minpts, "minpct": minpct}


def identity(sql):
    return {"sql": sql, "transform": "identity"}


class Fitted:
    def __init__(self, rows, **features):
        self.matrix = {
            "name": "m",
            "definition": [{"name": name, "extract": it["sql"], **it} for name, it in features.items()],
            "places": {
                f"{name}.{key}": {"file": "f", "line": 1} for name in features for key in ("extract", "by")
            },
            "fit": None,
        }
        self.warnings = []
        self.fit = fit_matrix(rows, self.matrix, lambda _code, message: self.warnings.append(message))

    def __getitem__(self, feature):
        return [column for column in self.fit["columns"] if column["feature"] == feature]

    def cells(self, feature):
        return ", ".join(
            f"{it.get('value', it['kind'])} {it['count']}/{it['cumulative']}" for it in self[feature]
        )

    def counts(self, feature):
        return [column["count"] for column in self[feature]]

    def apply(self, rows):
        """Each row's values by column id."""
        encoded, features = encode(rows, self.matrix, self.fit)
        vectors = [row.v for row in with_vectors(encoded, [], {"v": features}).collect()]
        assert {vector.size for vector in vectors} == {len(self.fit["columns"])}
        return [dict(zip((it.indices + 1).tolist(), it.values.tolist(), strict=True)) for it in vectors]


def table(spark, fields, *rows):
    names = [field.split(":")[0] for field in fields.split(", ")]
    return literal_table(spark, [dict(zip(names, row, strict=True)) for row in rows], fields)


def test_top_and_index_match_the_oracle(spark):
    counts = {"cnn": 5000, "bbc": 4000, "hbo": 400, "mashable": 200, None: 100}
    counts |= dict.fromkeys(["gizmodo", "reddit", "amc", "msnbc"], 100)
    sites = table(spark, "site: string, n: int", *counts.items()).withColumn(
        "copy", F.expr("explode(sequence(1, n))")
    )
    fitted = Fitted(
        sites,
        top_other=top("site", 95, other=True),
        top=top("site", 95),
        index_other=index("site", 2, other=True),
        index=index("site", 2),
        index_10=index("site", 10),
        index_all=index("site", 0.0001, other=True),
        exactly=top("site", 90),
        nothing=top("site", 0),
        everything=index("site", 100, other=True),
        ties=top("site", 97.5),
        distinct=top("site", 95, other=True, by="count(distinct least(copy, 300))"),
        summed=index("site", 10, by="sum(if(site = 'hbo', 10.5, 1))"),
    )
    four = "cnn 5000/5000, bbc 4000/9000, hbo 400/9400, mashable 200/9600"
    assert fitted.cells("top_other") == f"{four}, other 400/10000"
    assert fitted.cells("top") == four
    # Model Matrix leaves out mashable, which has exactly the support, although it documents "at least".
    assert fitted.cells("index_other") == f"{four}, other 400/10000"
    assert fitted.cells("index") == four
    assert fitted.counts("index_10") == fitted.counts("exactly") == [5000, 4000]
    assert [column["kind"] for column in fitted["index_all"]] == ["value"] * 8
    assert fitted["nothing"] == fitted["everything"] == []
    assert len(fitted.warnings) == 2
    assert {feature["present"] for feature in fitted.fit["features"]} == {10000}
    assert fitted.cells("ties") == f"{four}, amc 100/9700, gizmodo 100/9800"
    assert fitted.cells("distinct").startswith("bbc 300/300, cnn 300/600, hbo 300/900, mashable 200/1100")
    assert fitted.cells("summed") == "cnn 5000/5000, hbo 4200/9200, bbc 4000/13200"
    assert [column["id"] for column in fitted.fit["columns"]] == list(
        range(1, len(fitted.fit["columns"]) + 1)
    )
    assert fitted.fit["features"][0]["coverage"] == {
        "distinct": 8,
        "total": 10000,
        "curve": [(1, 5000), (2, 9000), (3, 9400), (4, 9600), (8, 10000)],
    }


def test_bins_match_the_oracle_and_cope_with_awkward_numbers(spark):
    draw = random.Random(1)
    draws = [(n, draw.lognormvariate(0, 1), 0.5 + n // 20 / 10 + draw.random() / 100) for n in range(1000)]
    rows = table(spark, "n: long, lognormal: double, jittered: double", *draws)
    integers = "if(n <= 100, n, null)"
    features = {
        "ten": bins(integers, 10),
        "two": bins(integers, 2),
        "three": bins(integers, 3),
        "lognormal": bins("lognormal", 10),
        "jittered": bins("if(n < 120, jittered, null)", 3),
        "negative": bins("n - 750", 4),
        "percent": bins("n", 10, minpts=10, minpct=20),
        "close": bins("1700000000000 + n", 4),
        "odd": bins(
            "double(case when n < 200 then 'NaN' when n < 400 then '-inf' when n < 600 then 'inf' else '0' end)",
            5,
        ),
        "constant": bins("1", 5),
    }
    fitted = Fitted(rows.repartition(3), **features)
    assert fitted.counts("ten") == pytest.approx([10] * 10, abs=1)
    assert fitted.counts("two") == pytest.approx([50] * 2, abs=1)
    assert fitted.counts("three") == pytest.approx([33] * 3, abs=1)
    assert {fitted[name][-1]["cumulative"] for name in ("ten", "two", "three")} == {101}
    assert fitted.counts("lognormal") == [100] * 10
    assert fitted.counts("jittered") == [40] * 3
    assert [(it["low"], it["high"]) for it in fitted["negative"]] == [
        (None, -500),
        (-500, -250),
        (-250, 0),
        (0, None),
    ]
    assert fitted.counts("percent") == [200] * 5
    assert fitted.counts("close") == [250] * 4
    assert fitted.counts("odd") == [200, 400, 200]
    assert fitted.fit["features"][-2]["present"] == 800
    assert fitted.warnings == [
        "m.constant has only one bin: its values are all equal, or too few for `minpts` and `minpct`."
    ]
    assert Fitted(rows, **features).fit == fitted.fit

    applied = fitted.apply(rows)
    for column in fitted.fit["columns"]:
        assert sum(column["id"] in row for row in applied) == column["count"]


def test_featurizing_matches_the_oracle(spark):
    fields = "price: double, type: int, site: string, strategy: int"
    training = [
        (1.0, 1, "cnn", 1),
        (1.0, 1, "cnn", 2),
        (1.0, 2, "bbc", 3),
        (1.0, 2, "bbc", 4),
        (1.0, 3, "hbo", None),
    ]
    fitted = Fitted(
        table(spark, fields, *training),
        price=identity("price * 100"),
        type=top("type", 80, other=True),
        site=index("site", 40),
        strategy=top("strategy", 100),
    )
    rows = [
        (1.23, 1, "cnn", 1),
        (2.34, 2, "bbc", 2),
        (0.12, 2, "hbo", 3),
        (0.09, 3, "mashable", 4),
        (None, 2, None, None),
        (0.0, None, None, 9),
        (math.nan, 1, None, None),
    ]
    # bbc and cnn are tied here, so bbc has column 5.
    assert fitted.apply(table(spark, fields, *rows)) == [
        pytest.approx({1: 123, 2: 1, 6: 1, 7: 1}),
        pytest.approx({1: 234, 3: 1, 5: 1, 8: 1}),
        pytest.approx({1: 12, 3: 1, 9: 1}),
        pytest.approx({1: 9, 4: 1, 10: 1}),
        {3: 1},
        {1: 0, 4: 1},
        {2: 1},
    ]

    retyped = "price: int, type: long, site: int, strategy: int"
    assert fitted.apply(table(spark, retyped, (2, 2**32 + 1, None, 4))) == [{1: 200, 4: 1, 10: 1}]
    with pytest.raises(FeatureloomError, match=r'(?s)"price" is string.* was double.*"type" is double'):
        fitted.apply(
            table(spark, "price: string, type: double, site: string, strategy: int", ("1", 1.0, "cnn", 1))
        )


def test_values_of_every_type_are_found_again_however_many_there_are(spark):
    expressions = {
        "text": "concat('it''s \"é\\\\ ', n)",
        "huge": "9007199254740992 + n",
        "single": "float(n / 10)",
        "double": "if(n = 0, double('inf'), (n - 1) * -1e-9)",
        "decimal": "cast(n / 1000000000 as decimal(20, 10))",
        "day": "date_add(date'2020-01-01', int(n))",
    }
    features = {
        f"{name}_{count}": top(f"if(n < {count}, {sql}, null)", 100)
        for name, sql in expressions.items()
        for count in (3, 30)
    }
    rows = spark.range(30).toDF("n")
    fitted = Fitted(rows, **features, flag=top("n < 10", 100), ordered=top("n", 40))
    assert [column["value"] for column in fitted["huge_3"]] == [str(2**53 + n) for n in range(3)]
    assert [column["value"] for column in fitted["ordered"]] == list(range(12))
    applied = fitted.apply(rows)
    for column in fitted.fit["columns"]:
        assert sum(column["id"] in row for row in applied) == column["count"], column


def test_twenty_features_are_applied_by_methods_that_java_compiles(spark, tmp_path):
    texts = {f"text{n}": F.expr(f"string(id % {5 if n < 5 else 50})") for n in range(12)}
    numbers = {f"number{n}": F.expr(f"double(id + {n})") for n in range(8)}
    spark.range(100).withColumns(texts | numbers).write.parquet(str(tmp_path / "rows"))
    rows = spark.read.parquet(str(tmp_path / "rows"))
    features = {name: top(name, 100) for name in texts}
    features |= {name: bins(name, 10) if n < 6 else identity(name) for n, name in enumerate(numbers)}
    fitted = Fitted(rows, **features)
    encoded, parts = encode(rows, fitted.matrix, fitted.fit)
    cells = as_cells(encoded, [F.col("id")], parts)
    assert len(cells.collect()) == 100 * 20
    stages = cells._jdf.queryExecution().debug().codegenToSeq()
    sizes = [stages.apply(n)._3().maxMethodCodeSize() for n in range(stages.size())]
    assert 0 < max(sizes) <= 8000


def test_a_feature_that_is_too_wide_is_refused_before_it_is_collected(spark, monkeypatch):
    monkeypatch.setattr(categories, "MOST_VALUES", 50)
    with pytest.raises(FeatureloomError, match=r"about 950 values.*Lower `cover`"):
        Fitted(spark.range(1000), few=top("id", 1), many=top("id", 95))


def test_every_unusable_expression_is_reported(spark):
    with pytest.raises(FeatureloomError) as raised:
        Fitted(
            table(spark, "site: string, n: int", ("cnn", 1)),
            a=bins("site", 2),
            b=identity("site"),
            c=top("sight", 9),
            d=top("n is 1", 9),
            e=identity("sum(n)"),
            f=identity("explode(array(1, 2))"),
            g=top("site", 9, by="n"),
        )
    expected = [
        "takes numbers",
        "takes numbers",
        'Did you mean "site"',
        "Syntax error",
        "each row",
        "each row",
        "not an aggregate",
    ]
    for line, part in zip(raised.value.message.splitlines(), expected, strict=True):
        assert part in line
