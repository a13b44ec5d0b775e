"""Print the JSON schema of the planning page's settings. `make types` turns it into the scripts' types."""

import json
import sys

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import TupleSchema

from nrpkit_plugins.planning.model.settings import Settings


class AsSent(GenerateJsonSchema):
    """The schema of the settings as the server sends them."""

    def field_is_required(self, field: object, total: bool) -> bool:
        """The server sends every field, also one that has a default."""
        return True

    def field_title_should_be_set(self, schema: object) -> bool:
        """A field with a title would get a named type of its own."""
        return False

    def tuple_schema(self, schema: TupleSchema) -> JsonSchemaValue:
        """json-schema-to-typescript knows only the older way to write a tuple."""
        written = super().tuple_schema(schema)
        written["items"] = written.pop("prefixItems")
        written["additionalItems"] = False
        return written


schema = TypeAdapter(Settings).json_schema(mode="serialization", schema_generator=AsSent)
schema["title"] = "Settings"
json.dump(schema, sys.stdout)
