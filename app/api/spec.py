"""Builds the OpenAPI document.

FastAPI derives most of it. It can't see the request bodies, which we parse ourselves, so their
schemas and examples are added here.
"""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from mlclique.options import ResumeOptions

from .problems import Problem
from .uploads.fields import GraphFields, JobFields
from .uploads.lists import ListFields

_SCHEMAS = "#/components/schemas/"
_NAME = {"type": ["string", "number"]}
_LABEL = {"type": ["string", "number", "null"]}
_EDGES = {
    "type": "array",
    "items": {
        "anyOf": [
            {"type": "array", "prefixItems": [_NAME, _NAME, _LABEL], "minItems": 2, "maxItems": 3},
            # A form of its own, since generators take every one of `prefixItems` as required.
            {
                "type": "array",
                "prefixItems": [_NAME, _NAME, _LABEL, {"type": "number"}],
                "minItems": 4,
                "maxItems": 4,
            },
            {
                "type": "object",
                "properties": {"source": _NAME, "target": _NAME, "label": _LABEL},
                "required": ["source", "target"],
            },
        ]
    },
}
_GRAPH = {
    "type": "object",
    "description": "Edges as `[source, target, label]` or as objects. NetworkX's node-link JSON, "
    "D3's and Cytoscape's are taken as they are. Direction is ignored. With `link_price`, a list "
    "has its price as a fourth item.",
    "properties": {
        "nodes": {
            "type": "array",
            "description": "Needed only for nodes that have no edge.",
            "items": {"anyOf": [_NAME, {"type": "object", "properties": {"id": _NAME}}]},
        },
        "edges": _EDGES,
        "links": _EDGES | {"description": "Another name for `edges`."},
        "guesses": {
            "type": "array",
            "description": "What a client guessed as it read the graph, to be repeated in results.",
            "items": {"type": "string"},
        },
    },
}
_FILE = {
    "type": "string",
    "format": "binary",
    "description": "Delimited text, xlsx, JSON, GeoJSON, GraphML, GEXF, GML, SIF, DIMACS, Pajek or "
    "multinet; compressed or not. Repeat the field for a file from each carrier or layer.",
}
_LIST = {"type": "string", "description": "Delimited text, typed lines, JSON or an xlsx workbook."}
_SITES = {
    "edges": [
        ["AMS", "FRA", "north"],
        ["AMS", "LHR", "north"],
        ["FRA", "LHR", "north"],
        ["AMS", "CDG", "south"],
        ["FRA", "CDG", "south"],
        ["LHR", "CDG", "harbour"],
    ]
}


def _body(name: str, **examples: tuple[str, dict[str, Any]]) -> dict[str, Any]:
    """The `requestBody` of an upload route. Each example is a summary and the fields to send."""
    cases = {
        key: {
            "summary": summary,
            "value": fields if "list" in fields else fields | {"graph": _SITES},
        }
        for key, (summary, fields) in examples.items()
    }
    content = {
        "application/json": {"schema": {"$ref": f"{_SCHEMAS}{name}Request"}, "examples": cases},
        "multipart/form-data": {"schema": {"$ref": f"{_SCHEMAS}{name}Form"}},
    }
    description = "May be compressed, with `Content-Encoding: gzip`."
    return {"requestBody": {"required": True, "description": description, "content": content}}


def _links(*operations: str) -> dict[str, Any]:
    """OpenAPI links to the operations that take a response's `id`."""
    parameters = {"id": "$response.body#/id"}
    return {name: {"operationId": name, "parameters": parameters} for name in operations}


JOB_BODY = _body(
    "Job",
    plain=("The most sites that two carriers link", {"budget": 2}),
    sweep=("What each further carrier buys", {"budget": 3, "sweep": True}),
    required=("CDG must be in", {"budget": 2, "required_nodes": ["CDG"]}),
    prices=("One carrier is paid for", {"budget": 2.5, "label_costs": {"north": 0, "south": 1.5}}),
    target=("The fewest carriers for three sites", {"target_size": 3, "alternatives": 5}),
    weights=("The most users with one carrier", {"max_labels": 1, "node_weights": {"CDG": 900}}),
    quota=("Not both", {"budget": 3, "quotas": [{"nodes": ["AMS", "FRA"], "max": 1}]}),
    model=("The paper's Enhanced model", {"budget": 3, "engine": "cp-sat", "time_limit": 10}),
)
GRAPH_BODY = _body("Graph", sites=("Four sites and three carriers", {}))
RESUME_BODY = {
    "requestBody": {
        "required": False,
        "content": {
            "application/json": {
                "schema": {"$ref": f"{_SCHEMAS}ResumeRequest"},
                "example": {"time_limit": 600},
            }
        },
    }
}
LIST_BODY = _body("List", fees=("Two fees", {"kind": "fees", "list": "north = 2.5\nsouth = 4"}))
JOB_LINKS = _links(
    "get_job",
    "cancel_job",
    "resume_job",
    "delete_job",
    "draw_job",
    "get_job_csv",
    "get_job_graphml",
    "get_job_xlsx",
)
GRAPH_LINKS = _links("get_graph", "delete_graph", "list_nodes", "list_labels")


def _request_schemas(name: str, model: type[BaseModel]) -> dict[str, Any]:
    """The schemas of one request, as JSON and as a form."""
    schema = model.model_json_schema(ref_template=_SCHEMAS + "{model}")
    schema.pop("$defs", None)  # A job echoes its options, so FastAPI has listed these already.
    fields = {key: value for key, value in schema["properties"].items() if key != "graph"}
    upload, in_json, in_form = "graph", {"$ref": f"{_SCHEMAS}Graph"}, _FILE
    if model is ListFields:
        upload, in_json, in_form = "list", _LIST, _LIST | {"format": "binary"}
    if "graph_id" not in fields:
        schema["required"] = [upload, *schema.get("required", ())]
    fields = {key: _without_default(value) for key, value in fields.items()}
    as_json = {upload: in_json} | fields
    as_form = {upload: in_form} | {key: _form_field(value) for key, value in fields.items()}
    return {
        f"{name}Request": schema | {"title": f"{name}Request", "properties": as_json},
        f"{name}Form": schema | {"title": f"{name}Form", "properties": as_form},
    }


def _resume_schema() -> dict[str, Any]:
    """The schema of a resume's body, whose defaults are those of the job."""
    schema = ResumeOptions.model_json_schema()
    for field in schema["properties"].values():
        del field["default"]
    return schema | {"title": "ResumeRequest"}


def _without_default(field: dict[str, Any]) -> dict[str, Any]:
    """A field's schema, with its default in words and as its example.

    openapi-typescript takes a field with the keyword `default` to be always there.
    """
    others = {key: value for key, value in field.items() if key != "default"}
    if (default := field.get("default")) is None:
        return others
    description = f"{field['description']} Default: `{json.dumps(default)}`."
    return others | {"description": description, "examples": [default]}


def _form_field(field: dict[str, Any]) -> dict[str, Any]:
    """A field's schema in a form, which has no null and takes lists and objects as JSON text."""
    if "anyOf" not in field:
        return field
    kind = field["anyOf"][0]
    if kind["type"] in ("array", "object"):
        kind = {"type": "string", "contentMediaType": "application/json"}
    # Without an empty example, the API browser would fill each field with a made-up value.
    return {**kind, "examples": [""], "description": field["description"]}


def build_spec(app: FastAPI) -> dict[str, Any]:
    """The OpenAPI document of the application."""
    spec = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    problem = models_json_schema([(Problem, "validation")], ref_template=_SCHEMAS + "{model}")[1]
    for schema in problem["$defs"].values():  # A problem leaves out the fields that are null.
        schema["properties"] = {k: _without_default(v) for k, v in schema["properties"].items()}
    schemas = spec["components"]["schemas"] | problem["$defs"] | {"Graph": _GRAPH}
    schemas |= _request_schemas("Job", JobFields) | _request_schemas("Graph", GraphFields)
    schemas["ResumeRequest"] = _resume_schema()
    schemas |= _request_schemas("List", ListFields)
    spec["components"]["schemas"] = dict(sorted(schemas.items()))
    for operations in spec["paths"].values():
        for operation in operations.values():
            if "security" in operation:
                operation["security"].append({})  # A service with no keys asks for none.
    return spec
