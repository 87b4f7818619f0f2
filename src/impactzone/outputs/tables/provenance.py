"""Describes the inputs, methods and data behind the results, as rows of text for the report and the workbook."""

from collections.abc import Iterator, Mapping
from typing import Any

from impactzone.analyses.study_results import StudyResults
from impactzone.messages import account_sentences, catalogue, figure, whole
from impactzone.outputs.tables.rounding import round_counts, round_parts
from impactzone.zones.plan import ScenarioRecord

Facts = list[tuple[str, str]]


class _Count(float):
    """A count that is shown as `whole` shows it, whatever format a text asks for."""

    def __format__(self, spec: str) -> str:
        return whole(float(self))


def method_facts(method: ScenarioRecord, results: StudyResults) -> Facts:
    """Return a scenario's inputs, followed by its defaults and its derived values, which are marked as such."""
    text = catalogue(results.language)["report"]
    facts = list(_flatten(method["inputs"]))
    facts += [(key, f"{value} ({text['default']})") for key, value in _flatten(method["defaults"])]
    facts += [
        (key, f"{value} ({text['derived']})")
        for key, value in _flatten(method["derived"])
        if key not in method["inputs"] | method["defaults"]
    ]
    return [*facts, (text["references"], method["references"])]


def data_facts(results: StudyResults) -> Facts:
    """Return the facts about the data and its quality."""
    texts = catalogue(results.language)
    text, data = texts["report"], results.data_record
    facts = [
        (text[f"data_{key}"], _format_value(value))
        for key, value in data.items()
        if f"data_{key}" in text and value not in (None, "")
    ]
    methods = results.counts.households_by_method()
    total = round_counts(results.totals.overall)["households_best"] or 0
    parts = round_parts(methods["households"].tolist(), total)
    for method, rows, households in zip(methods.index, methods["rows"], parts, strict=True):
        facts.append(
            (
                text["way"].format(way=texts["page"][f"by_{method}"]),
                text["way_counts"].format(rows=rows, households=_Count(households)),
            )
        )
    return [*facts, (text["data_rule"], text[f"rule_{results.spec.rule}"]), *_accounts(results)]


def _accounts(results: StudyResults) -> Iterator[tuple[str, str]]:
    for account in results.inputs.accounts.values():
        yield account.file, " ".join(account_sentences(account.to_dict(results.language), results.language))


def checksums(results: StudyResults) -> Facts:
    """Return the SHA-256 checksum of each input file, as it was when it was read."""
    changed = catalogue(results.language)["report"]["changed"]
    return [(file.path.name, file.checksum() or changed) for file in results.inputs.files.values()]


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and "source" in value:
            yield key, f"{_format_value(value['value'])} {value['unit']}; {value['source']}"
        elif isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
        elif value not in (None, []) and not key.startswith("against_") and key != "typed":
            yield prefix + key, _format_value(value)


def _format_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(
            f"{key}: {_format_value(inner)}" for key, inner in value.items() if inner not in (None, [])
        )
    if isinstance(value, list):
        return ", ".join(map(_format_value, value))
    return figure(value)
