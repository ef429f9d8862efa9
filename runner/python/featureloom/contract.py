"""What the runner and the driver exchange. Written by `npm run contract` from runner/driver/: do not edit."""

from typing import Literal, TypedDict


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


class MatrixProblem(TypedDict):
    file: str
    line: int
    code: str
    message: str


class Place(TypedDict):
    file: str
    line: int


class MatrixSource(TypedDict):
    name: str
    definition: list[MatrixFeature]
    places: dict[str, Place]
    fit: MatrixFit | None
    fittedOn: str | None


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
    paths: list[str] | None
    basePath: str | None
    remote: bool
    origin: str
    format: Literal["parquet", "csv", "json"]
    options: dict[str, str]
    columns: dict[str, str] | None
    where: str | None
    reads: list[str]
    time: str | None
    id: list[str]
    clicks: ClicksSpec | None


class ExtractorSource(TypedDict):
    name: str
    kind: Literal["feature", "auxiliary"]
    file: str
    line: int


class Label(TypedDict):
    name: str
    sql: str
    column: str


class Split(TypedDict):
    where: str | None
    dataset: str | None
    fraction: float | None
    holdout: str | None


class RowsSpec(TypedDict):
    dataset: str
    labels: list[Label]
    hide: list[str]
    split: Split
    group: list[str]
    seed: int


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
    settings: dict[str, str]
    lines: dict[str, int]
    force: bool


class ModelSpec(TypedDict):
    type: Literal["xgboost"]
    params: dict[str, float | str | bool]


class EvaluateRequest(TypedDict):
    op: Literal["evaluate"]
    scope: Scope
    baseline: list[str]
    candidate: list[str] | None
    model: ModelSpec
    minEffect: float


class ExportRequest(TypedDict):
    op: Literal["export"]
    scope: Scope
    out: str


class ExtractRequest(TypedDict):
    op: Literal["extract"]
    scope: Scope
    names: list[str]


class MatrixApplyRequest(TypedDict):
    scope: Scope
    matrix: MatrixSource
    op: Literal["matrix-apply"]
    source: DatasetSource | None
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


class PreviewRequestSort(TypedDict):
    column: str
    descending: bool


class PreviewRequest(TypedDict):
    op: Literal["preview"]
    url: str
    format: Literal["parquet", "csv", "json"]
    options: dict[str, str]
    columns: dict[str, str] | None
    features: list[str]
    sql: str | None
    where: list[str]
    sort: list[PreviewRequestSort]
    offset: int
    limit: int


Request = MatrixCheckRequest | MatrixFitRequest | MatrixApplyRequest | ExtractRequest | ExportRequest | EvaluateRequest


class Delta(TypedDict):
    value: float | None
    low: float | None
    high: float | None
    unit: str
    units: int


class EvaluationRows(TypedDict):
    train: int
    test: int


class ExtractorReport(TypedDict):
    name: str
    cached: bool
    columns: list[str]
    notes: list[str]
    path: str


class ModelReport(TypedDict):
    features: list[str]
    train: dict[str, float | None]
    test: dict[str, float | None]


class EvaluationChartsRoc(TypedDict):
    baseline: list[tuple[float, float]]
    candidate: list[tuple[float, float]] | None


class EvaluationCharts(TypedDict):
    roc: EvaluationChartsRoc


class Evaluation(TypedDict):
    rows: EvaluationRows
    source: str
    extractors: list[ExtractorReport]
    metric: str
    baseline: ModelReport
    candidate: ModelReport | None
    delta: Delta | None
    verdict: Literal["better", "worse", "unclear"] | None
    predictions: str
    charts: EvaluationCharts


class ExportedRows(TypedDict):
    train: int
    test: int


class Exported(TypedDict):
    rows: ExportedRows
    source: str
    extractors: list[ExtractorReport]
    out: str


class ExtractionRows(TypedDict):
    train: int
    test: int


class Extraction(TypedDict):
    rows: ExtractionRows
    source: str
    extractors: list[ExtractorReport]


class Previewed(TypedDict):
    arrow: str
    fetched: int
    rowCount: int


class Warning(TypedDict):
    code: str
    message: str


class Input(TypedDict):
    kind: Literal["setting", "code", "file", "remote", "libraries", "entry"]
    name: str
    fingerprint: str


class Answer(TypedDict):
    value: object
    inputs: list[Input]


class StoredTable(TypedDict):
    name: str
    folder: str
    schema: str
    index: list[str]


class Tally(TypedDict):
    count: int
    checksum: str


class Manifest(TypedDict):
    format: Literal[1]
    run: str
    fingerprint: str
    inputs: list[Input]
    tables: list[StoredTable]
    files: dict[str, int]
    tallies: dict[str, Tally]
    masked: list[str]
    warnings: list[Warning]
    notes: list[str]
