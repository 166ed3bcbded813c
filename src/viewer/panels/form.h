#pragma once

#include <fmt/core.h>

#include "viewer/number_field.h"
#include "viewer/session/edits.h"
#include "viewer/widgets.h"

namespace sinew {

/// Controls that each show one key of the scene, and edit it.
class Form {
 public:
  /// `owner` is the path to the keys, as in "bodies.2", or empty.
  Form(Editor& editor, std::string owner)
      : editor_(editor), prefix_(owner.empty() ? "" : std::move(owner) + ".") {}

  void number(const char* label, const char* key, double value, const Dial& dial, const char* help) {
    if (edit_number(label, value, dial)) set(label, key, fmt::format("{}", value));
    explain(help);
  }

  void vector(const char* label, const char* key, Vec3d value, const Dial& dial, const char* help) {
    if (edit_vector(label, value, dial)) set(label, key, json_vector(value));
    explain(help);
  }

  void flag(const char* label, const char* key, bool value, const char* help) {
    if (ImGui::Checkbox(label, &value)) set(label, key, value ? "true" : "false");
    explain(help);
  }

  void choice(const char* label, const char* key, int value, std::span<const char* const> names,
              const char* help) {
    if (ImGui::Combo(label, &value, names.data(), static_cast<int>(names.size())))
      set(label, key, json_quoted(names[value]));
    explain(help);
  }

  /// The keys in `replaced` are removed.
  void set(std::string_view label, const std::string& key, const std::string& json,
           std::initializer_list<const char*> replaced = {}) {
    Edit edit{fmt::format("the change of {}", label.substr(0, label.find(" (")))};
    for (const char* other : replaced) edit.set(prefix_ + other, "null");
    edit.set(prefix_ + key, json);
    edits_.push_back(std::move(edit));
  }

  /// An edit replaces the scene that the controls are reading, so it waits until the form is done.
  void add(Edit edit) { edits_.push_back(std::move(edit)); }
  void submit() {
    for (const Edit& edit : std::exchange(edits_, {})) editor_.apply(edit);
  }

 private:
  Editor& editor_;
  std::string prefix_;
  std::vector<Edit> edits_;
};

}  // namespace sinew
