"""Featuretools' aggregates of a customer's earlier invoice lines, with the model and split of suggest.bench.ts."""

import sys
from pathlib import Path

import featuretools as ft
import pandas as pd
from sklearn.metrics import roc_auc_score
from xgboost import XGBClassifier

weeks, lines = (pd.read_parquet(Path(sys.argv[1], f"{it}.parquet")) for it in ("customer_weeks", "lines"))
lines = lines.dropna(subset="customer").drop(columns=["description", "country"])
for table in (weeks, lines):
    table["time"], table["customer"] = table["time"].dt.tz_localize(None), table["customer"].astype("int64")
first_test = pd.Timestamp("2011-09-05")
weeks = weeks[~weeks["time"].between(first_test - pd.Timedelta(days=28), first_test, inclusive="neither")]
weeks = weeks.sort_values(["time", "customer"])

shop = ft.EntitySet("shop")
kinds = {"invoice": "Categorical", "product": "Categorical"}
shop.add_dataframe(lines, "lines", index="line", make_index=True, time_index="time", logical_types=kinds)
shop.normalize_dataframe("lines", "customers", "customer")
features, _ = ft.dfs(
    entityset=shop,
    target_dataframe_name="customers",
    cutoff_time=weeks[["customer", "time"]],
    include_cutoff_time=False,
    agg_primitives=[
        "count",
        "sum",
        "mean",
        "std",
        "min",
        "max",
        "num_unique",
        "time_since_last",
        "time_since_first",
    ],
    trans_primitives=[],
)
columns = features.astype("float64").assign(country=weeks["country"].astype("category").array)
is_test, labels = (weeks["time"] >= first_test).to_numpy(), weeks["bought"].to_numpy()
model = XGBClassifier(n_estimators=100, max_depth=4, learning_rate=0.1, enable_categorical=True)
scores = model.fit(columns[~is_test], labels[~is_test]).predict_proba(columns[is_test])[:, 1]
print(f"AUC {roc_auc_score(labels[is_test], scores):.4f}, {features.shape[1]} columns")
