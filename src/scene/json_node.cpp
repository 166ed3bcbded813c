#include "scene/json_node.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <set>

#include "base/text.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

using json = nlohmann::ordered_json;

constexpr int kDeepest = 32;
constexpr size_t kMostKeys = 1000;

/// Refuses repeated keys. The JSON library alone would keep the last of two equal keys without a word.
json parse_strictly(const std::string& text, const std::string& source) {
  std::vector<std::set<std::string>> open_objects;
  const auto watch = [&](int depth, json::parse_event_t event, const json& parsed) {
    if (depth > kDeepest) throw InputError("{}: values are nested more than {} deep", source, kDeepest);
    if (event == json::parse_event_t::object_start) open_objects.emplace_back();
    if (event == json::parse_event_t::object_end) open_objects.pop_back();
    if (event == json::parse_event_t::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      throw InputError("{}: the key {} is given twice in one object", source, parsed.dump());
    }
    if (event == json::parse_event_t::key && open_objects.back().size() > kMostKeys)
      throw InputError("{}: an object has more than {} keys", source, kMostKeys);
    // With a callback, the library rescans a list for each object that is kept in it, which takes quadratic
    // time. So this pass discards objects, and a second one without a callback builds the value.
    return event != json::parse_event_t::object_end;
  };
  std::ignore = json::parse(text, watch, true, true);
  return json::parse(text, nullptr, true, true);
}

template <class Parse>
json naming_errors(const std::string& source, Parse parse) {
  try {
    return parse();
  } catch (const json::exception& error) {
    const std::string_view what = error.what();
    throw InputError("{}: {}", source, excerpt(what.substr(what.find(' ') + 1), 240));
  }
}

json& step_into(json& parent, std::string_view step, const std::string& override) {
  if (parent.is_null() && step == "0") return parent[0];
  if (parent.is_object() || parent.is_null()) return parent[std::string(step)];
  if (!parent.is_array()) throw InputError("--set {}: what comes before \"{}\" has no keys", override, step);
  size_t index = 0;
  const char* end = step.data() + step.size();
  if (const auto read = std::from_chars(step.data(), end, index);
      read.ptr == end && read.ec == std::errc() && index <= parent.size())
    return parent[index];
  for (json& item : parent) {
    if (item.is_object() && item.contains("name") && item["name"] == step) return item;
  }
  throw InputError("--set {}: \"{}\" is no index or name in a list of {}", override, step, parent.size());
}

void apply_override(json& root, const std::string& override) {
  const size_t equals = override.find('=');
  const auto steps = split(std::string_view(override).substr(0, equals), ".[]");
  if (equals == std::string::npos || steps.empty() || steps.size() > kDeepest) {
    throw InputError("--set {}: expected path.to.key=VALUE", override);
  }
  const std::string text = override.substr(equals + 1);
  const json value = json::accept(text) ? parse_strictly(text, "--set") : json(text);
  json* parent = &root;
  for (size_t k = 0; k + 1 < steps.size(); ++k) parent = &step_into(*parent, steps[k], override);
  step_into(*parent, steps.back(), override) = value;
  if (value.is_null() && parent->is_object()) parent->erase(std::string(steps.back()));
  if (value.is_null() && parent->is_array())
    parent->erase(std::find(parent->begin(), parent->end(), nullptr));
}

/// Formats a value as indented JSON. A list or an object that fits on one line stays on one.
std::string laid_out(const json& value, const std::string& indent) {
  if (!value.is_structured()) return value.dump(-1, ' ', false, json::error_handler_t::replace);
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? laid_out(item.key(), "") + ": " : "") +
                    laid_out(item.value(), indent + "  "));
  const std::string_view brackets = value.is_object() ? "{}" : "[]";
  std::string inside = fmt::format("{}", fmt::join(parts, ", "));
  if (indent.size() + inside.size() > 90)
    inside = fmt::format("\n{0}  {1}\n{0}", indent, fmt::join(parts, ",\n  " + indent));
  return brackets[0] + inside + brackets[1];
}

std::string advice(std::string_view word, const JsonNode::Names& names) {
  const auto distance = [&](std::string_view name) {
    return edit_distance(lower_case(word), lower_case(name));
  };
  const std::string_view nearest = std::ranges::min(names, {}, distance);
  if (distance(nearest) <= 1 + nearest.size() / 3) return fmt::format("did you mean \"{}\"?", nearest);
  return fmt::format("the nearest is \"{}\", of {}", nearest, fmt::join(names, ", "));
}

}  // namespace

JsonNode JsonNode::parse(const std::string& text, const std::string& source,
                         const std::vector<std::string>& overrides) {
  json root = naming_errors(source, [&] { return parse_strictly(text, source); });
  for (const std::string& override : overrides) apply_override(root, override);
  return root_of(std::move(root), source);
}

JsonNode JsonNode::parse_leniently(std::string_view text, const std::string& source) {
  constexpr int kDeepestOfAll = 500;  // Quoting a value in a message takes some stack for each level.
  const auto watch = [&](int depth, json::parse_event_t event, const json& /*parsed*/) {
    if (depth > kDeepestOfAll)
      throw InputError("{}: values are nested more than {} deep", source, kDeepestOfAll);
    return event != json::parse_event_t::object_end;
  };
  const auto parse = [&] {
    std::ignore = json::parse(text, watch);
    return json::parse(text);
  };
  return root_of(naming_errors(source, parse), source);
}

JsonNode JsonNode::root_of(json value, const std::string& source) {
  JsonNode node;
  node.value_ = std::make_shared<const json>(std::move(value));
  node.source_ = source;
  return node;
}

JsonNode JsonNode::child(const json& value, const std::string& step) const {
  JsonNode node = *this;
  node.value_ = std::shared_ptr<const json>(value_, &value);
  node.path_ += step;
  return node;
}

std::string JsonNode::place() const { return path_.empty() ? source_ : source_ + ": " + path_; }

void JsonNode::fail(const std::string& cause) const { throw InputError("{}: {}", place(), cause); }

void JsonNode::fail_expecting(const std::string& expected) const {
  fail(fmt::format("expected {}, not {}", expected,
                   excerpt(value_->dump(-1, ' ', false, json::error_handler_t::replace))));
}

std::string JsonNode::dump() const { return laid_out(*value_, "") + "\n"; }

bool JsonNode::is_number() const { return value_->is_number(); }
bool JsonNode::is_boolean() const { return value_->is_boolean(); }
bool JsonNode::is_text() const { return value_->is_string(); }
bool JsonNode::is_list() const { return value_->is_array(); }

std::vector<std::string> JsonNode::keys() const {
  if (!value_->is_object()) fail_expecting("an object, {…}");
  std::vector<std::string> keys;
  for (const auto& item : value_->items()) keys.push_back(item.key());
  return keys;
}

void JsonNode::allow(const Names& names) const {
  for (const std::string& key : keys()) {
    if (std::ranges::count(names, key) == 0)
      fail(fmt::format("unknown key \"{}\"; {}", excerpt(key), advice(excerpt(key), names)));
  }
}

std::optional<JsonNode> JsonNode::find(std::string_view key) const {
  const auto found = value_->find(std::string(key));
  if (found == value_->end()) return std::nullopt;
  return child(*found, fmt::format("{}{}", path_.empty() ? "" : ".", key));
}

JsonNode JsonNode::operator[](std::string_view key) const {
  if (const auto node = find(key)) return *node;
  fail(fmt::format("the key \"{}\" is missing", key));
}

std::vector<JsonNode> JsonNode::items() const {
  if (!is_list()) fail_expecting("a list, […]");
  std::vector<JsonNode> nodes;
  for (const json& item : *value_) nodes.push_back(child(item, fmt::format("[{}]", nodes.size())));
  return nodes;
}

std::vector<JsonNode> JsonNode::items_of(std::string_view key) const {
  const auto list = find(key);
  return list ? list->items() : std::vector<JsonNode>();
}

double JsonNode::number(Range range) const {
  if (!value_->is_number()) fail_expecting("a number");
  const auto value = value_->get<double>();
  if (value < range.low || value > range.high)
    fail_expecting(fmt::format("a number from {:g} to {:g}", range.low, range.high));
  return value;
}

int JsonNode::integer(Range range) const {
  const double value = number(range);
  if (value != std::floor(value)) fail_expecting("a whole number");
  return static_cast<int>(value);
}

bool JsonNode::boolean() const {
  if (!value_->is_boolean()) fail_expecting("true or false");
  return value_->get<bool>();
}

std::string JsonNode::text() const {
  if (!is_text()) fail_expecting("text in quotes");
  return value_->get<std::string>();
}

std::vector<double> JsonNode::numbers(size_t count, Range range) const {
  if (!is_list() || value_->size() != count) fail_expecting(fmt::format("a list of {} numbers", count));
  std::vector<double> values;
  for (const JsonNode& item : items()) values.push_back(item.number(range));
  return values;
}

Vec3d JsonNode::vector(Range range) const {
  const std::vector<double> values = numbers(3, range);
  return {values[0], values[1], values[2]};
}

size_t JsonNode::choice(const Names& names) const {
  const std::string word = excerpt(text());
  const auto found = std::ranges::find(names, word);
  if (found == names.end()) fail(fmt::format("\"{}\" is not available; {}", word, advice(word, names)));
  return found - names.begin();
}

void JsonNode::read(std::string_view key, double& value, Range range) const {
  if (const auto node = find(key)) value = node->number(range);
}

void JsonNode::read(std::string_view key, Vec3d& value, Range range) const {
  if (const auto node = find(key)) value = node->vector(range);
}

}  // namespace sinew
