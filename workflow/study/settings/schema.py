"""The config's schema, and bringing settings to one form by it."""

from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators

from funbialign import InputError
from funbialign.core.errors import concerning, unknown
from funbialign.options import Option, ReadOptions, SearchOptions, Stage, declared
from study import PROJECT
from study.settings.layers import Settings, Untyped

Schema = dict[str, Any]
JSON_TYPES = {bool: ["boolean"], int: ["integer"], float: ["number"], str: ["string", "number"]}
# JSON Schema takes 24.0 for an integer, which nothing after it would.
_TYPES = Draft202012Validator.TYPE_CHECKER.redefine("integer", lambda _, value: type(value) is int)
Validator = validators.extend(Draft202012Validator, type_checker=_TYPES)


@cache
def config_schema() -> Schema:
    """config.schema.yaml, with a data set's keys for every option of the reader and of the search."""
    schema = yaml.safe_load((PROJECT / "workflow/schemas/config.schema.yaml").read_text(encoding="utf-8"))
    keys = schema["$defs"]["dataset"]["properties"]
    for entry in *declared(ReadOptions), *declared(SearchOptions):
        if entry.stage is not Stage.SMOOTHING:
            keys[entry.name] = _option_schema(entry)
        elif entry.name != "smooth":  # which the config calls the method
            schema["$defs"]["smoothing"]["properties"][entry.name] = {
                "type": [*JSON_TYPES[entry.kind], "null"]
            }
    return schema


def validate(settings: Settings) -> None:
    errors = Validator(config_schema()).iter_errors(settings)
    # A misspelt key also makes one go missing; the spelling is the thing to report.
    first = min(errors, key=lambda error: error.validator != "additionalProperties", default=None)
    if first:
        with concerning(".".join(map(str, first.absolute_path)) or "top level"):
            raise _explained(first)


def conformed(value: Any, schema: Schema | None = None) -> Any:
    """Values from --config get their types, and one value becomes a list wherever a list may stand."""
    schema = _resolved(config_schema() if schema is None else schema)
    types = schema.get("type", [])
    types = [types] if isinstance(types, str) else types
    if isinstance(value, dict) and {"array", "object"} <= set(types):
        return [conformed(value, schema.get("items", {}))]
    if isinstance(value, dict):
        others = schema.get("additionalProperties") or {}
        return {
            key: conformed(item, schema.get("properties", {}).get(key, others)) for key, item in value.items()
        }
    if isinstance(value, list):
        return [conformed(item, schema.get("items", {})) for item in value]
    if isinstance(value, Untyped):
        value = _typed(value, types)
    return [value] if "array" in types and len(types) > 1 and value is not None else value


def _option_schema(entry: Option) -> Schema:
    """Only its type. The options check their own values."""
    one: Schema = {"type": JSON_TYPES[entry.kind]}
    if not entry.several:
        return one
    several = {"type": [*one["type"], "array"], "items": one}
    if entry.kind is int and entry.name != "length_range":
        return several | {"minItems": 1, "uniqueItems": True}
    return several


def _resolved(schema: Schema) -> Schema:
    if "$ref" not in schema:
        return schema
    return _resolved(config_schema()["$defs"][schema["$ref"].rpartition("/")[2]]) | schema


def _typed(text: str, types: list[str]) -> Any:
    try:
        value = yaml.safe_load(str(text))
    except (yaml.YAMLError, ValueError):
        return str(text)
    if value is None and "null" in types:
        return None
    return value if isinstance(value, int | float) and "string" not in types else str(text)


def _explained(error: ValidationError) -> InputError:
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        return unknown("key", next(key for key in error.instance if key not in known), known, most=60)
    if error.validator == "enum":
        choices = unknown("value", error.instance, error.validator_value)
        return InputError(f"{choices} {error.schema.get('description', '')}".strip())
    if error.validator == "const":
        return InputError(f"this funbialign reads version {error.validator_value}. Upgrade it.")
    return InputError(f"{error.message}. Correct it as docs/configuration.md describes.")
