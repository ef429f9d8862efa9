"""What the runner and the driver exchange. Written by `npm run contract` from runner/contract/: do not edit."""

from typing import Literal, TypedDict


class Leak(TypedDict):
    feature: str
    code: Literal["future-leak", "own-label", "unstable"]
    dataset: str | None
    message: str
    file: str
    line: int


class AuditNote(TypedDict):
    feature: str | None
    code: Literal["unchecked", "same-time", "sampled", "accepted"]
    message: str


class Audit(TypedDict):
    features: list[str]
    notes: list[AuditNote]


class Audited(TypedDict):
    leaks: list[Leak]
    audit: Audit


class CurvesCalibration(TypedDict):
    score: float
    rate: float
    rows: float


class CurvesConfusion(TypedDict):
    threshold: float
    tp: float
    fp: float
    fn: float
    tn: float


class CurvesConfusionMatrix(TypedDict):
    classes: list[str]
    counts: list[list[float]]


class Curves(TypedDict):
    roc: list[tuple[float, float]]
    precisionRecall: list[tuple[float, float]]
    calibration: list[CurvesCalibration]
    confusion: list[CurvesConfusion]
    confusionMatrix: CurvesConfusionMatrix | None


class InsightImportance(TypedDict):
    name: str
    share: float


class InsightCoefficients(TypedDict):
    name: str
    value: float


class LearningCurvePoints(TypedDict):
    step: int
    train: float | None
    test: float | None


class LearningCurve(TypedDict):
    steps: Literal["trees", "iterations"]
    metric: str
    points: list[LearningCurvePoints]


class Insight(TypedDict):
    importance: list[InsightImportance]
    coefficients: list[InsightCoefficients]
    learningCurve: LearningCurve | None


class ModelCharts(Curves, Insight):
    pass


class Bin(TypedDict):
    name: str
    rows: int
    label: float
    contribution: float | None


class ExtractionRows(TypedDict):
    train: int
    test: int


class ExtractorReport(TypedDict):
    name: str
    cached: bool
    columns: list[str]
    notes: list[str]
    path: str


class Extraction(TypedDict):
    rows: ExtractionRows
    sample: bool
    source: str
    extractors: list[ExtractorReport]


class Selection(TypedDict):
    features: list[str]
    without: list[str]


class Segment(TypedDict):
    where: str
    target: str
    rows: int
    label: float
    score: float


class GainSegment(Segment):
    baselineScore: float
    share: float


class WorstRows(TypedDict):
    path: str
    columns: list[str]
    first: list[list[str]]


class Relation(TypedDict):
    column: str
    target: str
    bins: list[Bin]


class Stretch(TypedDict):
    start: str
    mean: float | None
    missing: float


class FeatureProfile(Relation):
    importance: float | None
    overTime: list[Stretch]
    commonest: str | None
    shift: float | None


class Explanation(Extraction):
    explained: Selection
    comparedWith: Selection | None
    heldOut: int
    overall: list[Segment]
    segments: list[Segment]
    gains: list[GainSegment]
    worst: WorstRows
    features: list[FeatureProfile]
    notes: list[str]


class FoundLink(TypedDict):
    dataset: str
    on: dict[str, str]
    source: Literal["declared", "names", "values", "time", "own"]


class Screening(TypedDict):
    candidates: int
    rows: int
    exhausted: bool
    notes: list[str]


class AuditReport(Audited, Extraction):
    pass


Metrics = dict[str, float | None]


class ModelReport(Selection):
    train: Metrics
    test: Metrics


class Delta(TypedDict):
    value: float | None
    low: float | None
    high: float | None
    unit: str
    units: int
    periods: int | None
    detectable: float | None


Verdict = Literal["better", "worse", "unclear"]


class SliceScores(TypedDict):
    constant: Metrics
    baseline: Metrics
    candidate: Metrics | None


class SliceReportValues(SliceScores):
    value: str
    rows: int


class SliceReport(TypedDict):
    column: str
    values: list[SliceReportValues]
    mean: SliceScores


class JudgementCharts(TypedDict):
    baseline: ModelCharts
    candidate: ModelCharts | None


class Judgement(TypedDict):
    constant: Metrics
    displayed: Metrics | None
    baseline: ModelReport
    candidate: ModelReport | None
    delta: Delta | None
    verdict: Verdict | None
    slices: list[SliceReport]
    charts: JudgementCharts | None


TaskName = Literal["binary", "multiclass", "regression", "ranking"]


class PartReportRows(TypedDict):
    train: int
    test: int


class PartReport(Judgement):
    label: str
    per: str | None
    rows: PartReportRows


class PeriodRows(TypedDict):
    train: int
    test: int


class Period(TypedDict):
    first: str
    last: str
    rows: PeriodRows
    baseline: Metrics
    candidate: Metrics | None
    delta: Delta | None
    verdict: Verdict | None


class Pairing(TypedDict):
    delta: Delta
    verdict: Verdict


class Contender(Pairing):
    feature: str
    train: Metrics
    test: Metrics
    leaks: list[Leak]
    model: str


class EvaluationAgainst(TypedDict):
    ref: str
    commit: str
    changed: list[str]


class RankedResult(TypedDict):
    name: str
    label: int


class Ordering(TypedDict):
    value: float
    results: list[RankedResult]


class QueryChange(TypedDict):
    query: str
    baseline: Ordering
    candidate: Ordering


class QueryReport(TypedDict):
    counted: int
    leftOut: int
    improved: int
    worsened: int
    gained: list[QueryChange]
    lost: list[QueryChange]


class ProvenanceCode(TypedDict):
    folder: str
    files: dict[str, str]


class Provenance(TypedDict):
    versions: dict[str, str]
    data: str
    testRows: str
    model: str
    code: ProvenanceCode


class Evaluation(AuditReport, Judgement):
    task: TaskName
    metric: str
    parts: list[PartReport]
    periods: list[Period]
    candidates: list[Contender]
    against: EvaluationAgainst | None
    queries: QueryReport | None
    predictions: str
    trainedIn: Literal["driver", "spark"]
    provenance: Provenance


class Suggestion(TypedDict):
    name: str
    description: str
    code: str
    file: str
    gain: float
    chart: Relation


class Suggested(Evaluation):
    suggestions: list[Suggestion]
    links: list[FoundLink]
    screening: Screening


class Formula(TypedDict):
    terms: list[list[str]]
    removed: list[list[str]]
    intercept: bool


Param = float | str | bool


Params = dict[str, Param]


class ModelClass(TypedDict):
    file: str
    name: str


class ModelSpec(TypedDict):
    type: Literal["xgboost", "lightgbm", "logistic", "custom"]
    params: Params
    formula: Formula | None
    source: ModelClass | None
    workers: int | None
    memoryBudget: float | None


class SliceSpec(TypedDict):
    column: str
    quantiles: int | None


class Learning(TypedDict):
    metric: str
    model: ModelSpec
    per: str | None
    only: list[str]
    zeroed: list[str]
    slices: list[SliceSpec]
    minEffect: float
    position: str | None


class Span(TypedDict):
    min: float
    max: float
    log: bool
    step: float | None


Space = dict[str, list[Param] | Span]


TuneMethod = Literal["tpe", "grid", "staged"]


class TuneSpec(TypedDict):
    method: TuneMethod
    trials: int
    folds: int
    parallel: int
    finalTrees: int | None
    space: Space


class BinColumn(TypedDict):
    id: int
    feature: str
    kind: Literal["bin"]
    low: float | None
    high: float | None
    count: float
    cumulative: float


class BinsFeature(TypedDict):
    name: str
    group: str | None
    extract: str
    sql: str
    transform: Literal["bins"]
    nbins: int
    minpts: int
    minpct: float


class Coverage(TypedDict):
    distinct: int
    total: float
    curve: list[tuple[int, float]]


class FittedFeature(TypedDict):
    name: str
    type: str
    reads: dict[str, str]
    present: int
    filled: int
    coverage: Coverage | None


class IdentityColumn(TypedDict):
    id: int
    feature: str
    kind: Literal["identity"]
    count: float
    cumulative: float


class IdentityFeature(TypedDict):
    name: str
    group: str | None
    extract: str
    sql: str
    transform: Literal["identity"]


class IndexFeature(TypedDict):
    name: str
    group: str | None
    extract: str
    sql: str
    allOther: bool
    by: str | None
    transform: Literal["index"]
    support: float


class ValueColumn(TypedDict):
    id: int
    feature: str
    kind: Literal["value"]
    value: str | float | bool
    count: float
    cumulative: float


class OtherColumn(TypedDict):
    id: int
    feature: str
    kind: Literal["other"]
    count: float
    cumulative: float


MatrixColumn = IdentityColumn | ValueColumn | OtherColumn | BinColumn


class TopFeature(TypedDict):
    name: str
    group: str | None
    extract: str
    sql: str
    allOther: bool
    by: str | None
    transform: Literal["top"]
    cover: float


MatrixFeature = IdentityFeature | TopFeature | IndexFeature | BinsFeature


class MatrixFit(TypedDict):
    rows: int
    features: list[FittedFeature]
    columns: list[MatrixColumn]


class Place(TypedDict):
    file: str
    line: int


class MatrixProblem(Place):
    code: str
    message: str


class MatrixSource(TypedDict):
    name: str
    definition: list[MatrixFeature]
    places: dict[str, Place]
    fit: MatrixFit | None
    fittedOn: str | None


class Omission(Pairing):
    feature: str
    test: Metrics


class Ablation(Evaluation):
    ablation: list[Omission]


class BundleCheck(TypedDict):
    rows: int
    against: Literal["recorded", "predict"]


class Contents(TypedDict):
    kind: Literal["rows", "table", "matrix", "file", "categories"]
    name: str
    rows: int | None
    columns: list[str]


class BundledDatasets(TypedDict):
    name: str
    location: str | None


class Bundled(TypedDict):
    out: str
    wheel: str
    contains: list[Contents]
    datasets: list[BundledDatasets]
    checked: BundleCheck


class Drift(TypedDict):
    feature: str
    nulls: float
    trainedNulls: float
    unseen: float | None
    shift: float | None
    drifted: bool


class ModelLists(TypedDict):
    features: list[str] | None
    auxiliaries: list[str] | None


class Pairings(TypedDict):
    pairings: list[Pairing] | None


class Prediction(TypedDict):
    out: str
    rows: int
    columns: list[str]
    drift: list[Drift] | None


class Trial(TypedDict):
    number: int
    per: str | None
    stage: str | None
    params: Params
    folds: list[float | None]
    test: float | None
    train: float | None
    resumed: bool


class SearchReport(TypedDict):
    per: str | None
    params: Params
    best: int
    trials: list[Trial]


class TrainingHoldout(TypedDict):
    rows: int
    constant: Metrics
    metrics: Metrics


class TrainingRefit(TypedDict):
    rows: int


class TrainingColumns(TypedDict):
    name: str
    type: str
    masked: bool


class Training(Evaluation):
    model: str
    holdout: TrainingHoldout | None
    refit: TrainingRefit | None
    searches: list[SearchReport]
    columns: list[TrainingColumns]
    keeps: list[str]


class Tuning(Extraction):
    metric: str
    searches: list[SearchReport]


class ExtractorSource(TypedDict):
    name: str
    kind: Literal["feature", "auxiliary"]
    file: str
    line: int


class TableSpecKnown(TypedDict):
    version: str
    state: str


class TableSpec(TypedDict):
    version: str | None
    known: TableSpecKnown | None
    secrets: dict[str, str]
    connection: str
    refreshed: str


class ClicksSpec(TypedDict):
    query: str
    visit: str
    hits: str
    clicked: str
    normalize: str | None
    per: list[str]
    minVisits: int
    minHits: int
    maxHits: int
    sample: int | None
    seed: int
    gamma: float
    iterations: int


class DatasetSource(TypedDict):
    kind: Literal["files", "url", "table"]
    paths: list[str] | None
    basePath: str | None
    origin: str
    hasTwin: bool
    format: Literal["parquet", "csv", "json", "orc", "avro", "delta", "iceberg", "jdbc", "catalog"]
    table: TableSpec | None
    options: dict[str, str]
    columns: dict[str, str] | None
    misfits: dict[str, str]
    where: str | None
    reads: list[str]
    time: str | None
    knownAfter: str | None
    knownAhead: str | None
    id: list[str]
    clicks: ClicksSpec | None


class Label(TypedDict):
    name: str
    sql: str
    column: str


class Split(TypedDict):
    where: str | None
    dataset: str | None
    fraction: float | None
    holdout: str | None
    gap: str | None
    backtest: int | None


class RowsSpec(TypedDict):
    dataset: str
    task: TaskName
    labels: list[Label]
    weight: str | None
    hide: list[str]
    split: Split
    group: list[str]
    query: list[str]
    seed: int
    sample: float | None


class Scope(TypedDict):
    root: str
    store: str
    run: str
    importRoots: list[str]
    extractors: list[ExtractorSource]
    datasets: dict[str, DatasetSource]
    rows: RowsSpec
    features: list[str]
    matrices: dict[str, MatrixSource]
    auxiliaries: list[str]
    accept: dict[str, str]
    settings: dict[str, str]
    lines: dict[str, int]
    force: bool


class AblateRequest(TypedDict):
    op: Literal["ablate"]
    scope: Scope
    learning: Learning
    names: list[str]


class AuditRequest(TypedDict):
    op: Literal["audit"]
    scope: Scope
    learning: Learning


class Whereabouts(TypedDict):
    location: str | None
    format: Literal["parquet", "csv", "json", "orc", "avro", "delta", "iceberg", "jdbc", "catalog"]
    options: dict[str, str]
    columns: dict[str, str] | None
    table: TableSpec | None
    nulls: list[str]


class BundleRequest(TypedDict):
    op: Literal["bundle"]
    scope: Scope
    model: str
    experiment: str
    trainedBy: str
    version: str
    whereabouts: dict[str, Whereabouts]
    out: str
    overwrite: bool


class CarryRequest(TypedDict):
    op: Literal["carry"]
    action: Literal["names", "size", "upload", "download", "remove"]
    location: str
    files: dict[str, str]


class CommitScope(TypedDict):
    importRoots: list[str]
    extractors: list[ExtractorSource]
    features: list[str]
    matrices: dict[str, MatrixSource]
    auxiliaries: list[str]
    settings: dict[str, str]


class Commit(TypedDict):
    ref: str
    id: str
    root: str
    files: dict[str, str]
    leftOut: list[str]
    scope: CommitScope


class CompareRequestScores(TypedDict):
    run: str
    side: Literal["baseline", "candidate"]


class CompareRequest(TypedDict):
    op: Literal["compare"]
    scope: Scope
    learning: Learning
    testRows: str
    pers: list[str]
    scores: list[CompareRequestScores]


class EvaluateRequestEach(TypedDict):
    feature: str
    selection: Selection


class EvaluateRequest(TypedDict):
    op: Literal["evaluate"]
    scope: Scope
    learning: Learning
    baseline: Selection
    candidate: Selection | None
    against: Commit | None
    each: list[EvaluateRequestEach]


class ExplainRequest(TypedDict):
    op: Literal["explain"]
    scope: Scope
    learning: Learning
    baseline: Selection
    candidate: Selection | None


class ExportRequest(TypedDict):
    op: Literal["export"]
    scope: Scope
    out: str
    vector: bool


class ExtractRequest(TypedDict):
    op: Literal["extract"]
    scope: Scope
    names: list[str]


class InspectModelRequest(TypedDict):
    op: Literal["inspect-model"]
    scope: Scope
    source: ModelClass


class Link(TypedDict):
    dataset: str
    on: dict[str, str]


class MatrixApplyRequest(TypedDict):
    scope: Scope
    matrix: MatrixSource
    op: Literal["matrix-apply"]
    input: DatasetSource | None
    table: str | None
    idColumns: list[str]
    layout: Literal["vector", "long"]
    out: str
    overwrite: bool


class MatrixCheckRequest(TypedDict):
    scope: Scope
    matrix: MatrixSource
    op: Literal["matrix-check"]


class MatrixFitRequest(TypedDict):
    scope: Scope
    matrix: MatrixSource
    op: Literal["matrix-fit"]


class PredictRequest(TypedDict):
    op: Literal["predict"]
    scope: Scope
    model: str
    input: DatasetSource
    out: str
    overwrite: bool
    layout: Literal["parquet-folder", "parquet", "csv", "headless-csv"]
    drift: bool


class PreviewRequestSort(TypedDict):
    column: str
    descending: bool


class PreviewRequest(TypedDict):
    op: Literal["preview"]
    input: DatasetSource
    features: list[str]
    sql: str | None
    where: list[str]
    sort: list[PreviewRequestSort]
    offset: int
    limit: int


class SuggestRequest(TypedDict):
    op: Literal["suggest"]
    scope: Scope
    learning: Learning
    links: list[Link] | None
    others: list[str]
    most: int
    budget: float
    started: float
    folder: str
    taken: list[str]


class TuneRequest(TypedDict):
    op: Literal["tune"]
    scope: Scope
    learning: Learning
    tune: TuneSpec


class TrainRequest(TypedDict):
    op: Literal["train"]
    scope: Scope
    learning: Learning
    tune: TuneSpec | None
    refit: bool


Request = MatrixCheckRequest | MatrixFitRequest | MatrixApplyRequest | ExtractRequest | ExportRequest | EvaluateRequest | AblateRequest | SuggestRequest | ExplainRequest | AuditRequest | TuneRequest | TrainRequest | PredictRequest | BundleRequest | CompareRequest | InspectModelRequest


class ServerRequest(TypedDict):
    op: Literal["server"]


class Exported(Extraction):
    out: str


class FirstVerdict(Pairing):
    metric: str


class Previewed(TypedDict):
    arrow: str
    fetched: int
    rowCount: int


class Server(TypedDict):
    spark: str
    python: str
    libraries: dict[str, str]


class Input(TypedDict):
    kind: Literal["setting", "code", "file", "remote", "snapshot", "libraries", "library", "entry", "aspect"]
    name: str
    fingerprint: str


class Snapshot(TypedDict):
    dataset: str
    version: str | None
    copied: str | None


class SeenColumn(TypedDict):
    name: str
    type: str


class Answer(TypedDict):
    value: object
    inputs: list[Input]
    snapshots: list[Snapshot]
    columns: dict[str, list[SeenColumn]]


class StoredTable(TypedDict):
    name: str
    folder: str
    schema: str
    index: list[str]


class Tally(TypedDict):
    count: int
    checksum: str


WarningCode = Literal["overfit", "leakage", "random-split", "duplicate-rows", "id-predicts-label", "no-better-than-constant", "weak-model", "few-rows", "one-class", "unseen-class", "test-reused", "not-converged", "no-model", "split-divides-group", "sample", "constant", "skew", "nan", "no-match", "http", "column-type", "new-categories", "stray-clicks", "extractor-changed", "old-history", "depends-on-batch", "not-bundled", "scores-differ", "not-audited", "same-file", "not-tracked", "not-saved", "ltr", "renamed", "half-written", "mixed-schemas", "engine-missing", "client-mode", "sizing", "not-stopped", "earlier-marker", "no-working-dir", "unknown-wiki", "variable-ignored", "nothing-to-launch"]


class Warning(TypedDict):
    code: WarningCode
    message: str


class Manifest(TypedDict):
    format: Literal[1]
    run: str
    fingerprint: str
    inputs: list[Input]
    tables: list[StoredTable]
    files: dict[str, int]
    tallies: dict[str, Tally]
    masked: list[str]
    isPlain: bool
    standsAlone: bool
    aspects: dict[str, str]
    warnings: list[Warning]
    notes: list[str]
