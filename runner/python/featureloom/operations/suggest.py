"""Finds features on the training rows alone, and then has the test rows judge them once, together."""

from featureloom.contract import (
    EvaluateRequest,
    FoundLink,
    Screening,
    Selection,
    Suggested,
    Suggestion,
    SuggestRequest,
)
from featureloom.engine.features import Engine
from featureloom.experiments.backtest import Backtest
from featureloom.experiments.examples import StoredExamples
from featureloom.operations.evaluate import evaluate
from featureloom.store.scratch import Scratch
from featureloom.suggesting.budget import Budget
from featureloom.suggesting.sample import Sample
from featureloom.suggesting.search import Search
from featureloom.suggesting.survey import Survey
from featureloom.suggesting.trials import Trials


def suggest(engine: Engine, scratch: Scratch, request: SuggestRequest) -> Suggested:
    budget, listed = Budget(request["budget"], request["started"]), engine.scope["features"]
    baseline: Selection = {"features": listed, "without": []}
    suggestions, links, screening = _search(
        StoredExamples(engine, scratch, request["learning"], [baseline]), request, budget
    )
    names = [it["name"] for it in suggestions]
    verdict: EvaluateRequest = {
        "op": "evaluate",
        "scope": engine.scope,
        "learning": request["learning"],
        "baseline": baseline,
        "candidate": {"features": [*listed, *names], "without": []} if names else None,
        "against": None,
        "each": [],
    }
    return {
        **evaluate(engine, scratch, verdict),
        "suggestions": suggestions,
        "links": links,
        "screening": screening,
    }


def _search(
    examples: StoredExamples, request: SuggestRequest, budget: Budget
) -> tuple[list[Suggestion], list[FoundLink], Screening]:
    """Its memory is free again before the verdict."""
    [baseline] = examples.selections
    # Now, so that its time is known, and a mistake in the model shows at once. The verdict finds it in the cache.
    with budget.timing("baseline"):
        Backtest(examples).tested(baseline, "the baseline")
    examples.reporter.progress("Taking a sample")
    sample = Sample(examples)
    search = Search(sample, Trials(sample, baseline), request, budget)
    survey = Survey(sample, request["links"], request["others"], search.may_gather)
    search.gather(survey.ideas(baseline["features"]))
    search.choose()
    screening: Screening = {
        "candidates": search.candidates,
        "rows": len(sample.chosen),
        "exhausted": budget.is_exhausted,
        "notes": [*survey.notes, *search.notes],
    }
    return search.suggestions, [it.report for it in survey.links], screening
