#include "scene/definition.h"

#include <nlohmann/json.hpp>

namespace sinew {
namespace {

nlohmann::ordered_json schema_of(const Definition& definition) {
  using Kind = Definition::Kind;
  using Schema = nlohmann::ordered_json;
  const auto number = [&](const char* type) {
    return Schema{{"type", type}, {"minimum", definition.range.low}, {"maximum", definition.range.high}};
  };
  switch (definition.kind) {
    case Kind::number:
      return number("number");
    case Kind::integer:
      return number("integer");
    case Kind::boolean:
      return {{"type", "boolean"}};
    case Kind::text:
      return {{"type", "string"}};
    case Kind::choice:
      return {{"enum", definition.choices}};
    case Kind::numbers:
      return {{"type", "array"},
              {"items", number("number")},
              {"minItems", definition.count},
              {"maxItems", definition.count}};
    case Kind::list:
      return {{"type", "array"}, {"items", schema_of(definition.parts[0])}};
    case Kind::either:
      return {{"anyOf", Schema::array({schema_of(definition.parts[0]), schema_of(definition.parts[1])})}};
    case Kind::object:
      break;
  }
  Schema schema{{"type", "object"}, {"additionalProperties", false}};
  for (const Definition::Key& key : definition.keys) {
    Schema& property = schema["properties"][key.name] = schema_of(key.value);
    if (!key.help.empty()) property["description"] = key.help;
    if (key.is_required) schema["required"].push_back(key.name);
  }
  return schema;
}

}  // namespace

void Definition::check(const JsonNode& node) const {
  switch (kind) {
    case Kind::number:
      return void(node.number(range));
    case Kind::integer:
      return void(node.integer(range));
    case Kind::boolean:
      return void(node.boolean());
    case Kind::text:
      return void(node.text());
    case Kind::choice:
      return void(node.choice({choices.begin(), choices.end()}));
    case Kind::numbers:
      return void(node.numbers(count, range));
    case Kind::either:
      if (parts[1].kind == Kind::text) return parts[node.is_text() ? 1 : 0].check(node);
      return parts[node.is_text() || node.is_number() || node.is_boolean() ? 0 : 1].check(node);
    case Kind::list:
      for (const JsonNode& item : node.items()) parts[0].check(item);
      return;
    case Kind::object:
      break;
  }
  JsonNode::Names names;
  for (const Key& key : keys) names.emplace_back(key.name);
  node.allow(names);
  for (const Key& key : keys) {
    if (key.is_required || node.find(key.name)) key.value.check(node[key.name]);
  }
}

std::string Definition::json_schema(const std::string& title) const {
  nlohmann::ordered_json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", title}};
  schema.update(schema_of(*this));
  return JsonNode::parse(schema.dump(), title, {}).dump();
}

}  // namespace sinew
