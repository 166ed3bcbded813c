#include "io/export/usd_layer.h"

#include <fmt/core.h>

#include <cstring>

#include "base/text.h"
#include "io/files.h"

namespace sinew {

UsdLayer::UsdLayer(std::filesystem::path path) : path_(std::move(path)) {
  scratch_.open(draft_of(path_), std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
  if (!scratch_) fail();
  std::filesystem::remove(draft_of(path_));  // The unlinked file lasts for as long as it is open.
}

void UsdLayer::fail() const {
  const std::string cause = std::strerror(errno);
  std::error_code ignored;
  std::filesystem::remove(draft_of(path_), ignored);
  throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), cause));
}

/// Reads only what save() writes: each heading, each closing brace and each sample on a line of its own.
void UsdLayer::adopt_frames_before(int frame) {
  constexpr std::string_view kSamples = ".timeSamples = {";
  std::ifstream old(path_);
  std::string path, declaration;
  for (std::string line; std::getline(old, line);) {
    const size_t colon = line.find(": ");
    int time = 0;
    if (line.starts_with("def ")) {
      const size_t name = line.find('"') + 1;
      path += '/' + line.substr(name, line.find('"', name) - name);
    } else if (line == "}") {
      if (declaration.empty()) path.resize(std::min(path.rfind('/'), path.size()));
      declaration.clear();
    } else if (line.ends_with(kSamples)) {
      declaration = line.substr(0, line.size() - kSamples.size());
    } else if (!declaration.empty() && colon != std::string::npos && colon > 2 &&
               parse_number(std::string_view(line).substr(2, colon - 2), time) && time < frame) {
      sample(path, {declaration}, time, line.substr(colon + 2, line.size() - colon - 3));
    }
  }
}

void UsdLayer::define(const std::string& path, const std::string& type, const std::string& statements,
                      const std::string& metadata) {
  const size_t slash = path.rfind('/');
  Prim& prim = prims_[path];
  if (prim.heading.empty()) prims_[path.substr(0, slash)].children.push_back(path);
  prim.heading = fmt::format("def {} \"{}\" {}{}{{\n", type, path.substr(slash + 1), metadata,
                             metadata.empty() ? "" : " ");
  prim.statements = statements;
}

void UsdLayer::sample(const std::string& path, const UsdAttribute& attribute, int frame,
                      const std::string& value) {
  Track& track = prims_[path].tracks[attribute.declaration];
  track.attribute = attribute;
  track.samples.push_back({frame, scratch_.seekp(0, std::ios::end).tellp(), value.size()});
  if (!(scratch_ << value)) fail();
  first_frame_ = first_frame_ < 0 ? frame : std::min(first_frame_, frame);
  last_frame_ = std::max(last_frame_, frame);
}

std::string UsdLayer::read(const Sample& sample) {
  std::string value(sample.size, 0);
  if (!scratch_.seekg(sample.start).read(value.data(), static_cast<std::streamsize>(sample.size))) fail();
  return value;
}

void UsdLayer::write(std::ostream& out, const Track& track) {
  const auto& [declaration, metadata, before] = track.attribute;
  const bool is_late = track.samples[0].frame > first_frame_ && !before.empty();
  out << declaration << " = " << (is_late ? before : read(track.samples[0])) << ' ' << metadata << '\n';
  out << declaration << ".timeSamples = {\n";
  if (is_late) out << fmt::format("  {}: {},\n", first_frame_, before);
  for (const Sample& sample : track.samples)
    out << fmt::format("  {}: ", sample.frame) << read(sample) << ",\n";
  out << "}\n";
}

void UsdLayer::write(std::ostream& out, const Prim& prim) {
  out << prim.heading << prim.statements;
  for (const auto& [declaration, track] : prim.tracks) write(out, track);
  for (const std::string& child : prim.children) write(out, prims_[child]);
  if (!prim.heading.empty()) out << "}\n";
}

void UsdLayer::save(const std::string& metadata) {
  if (last_frame_ == saved_frame_) return;
  std::ofstream out(draft_of(path_), std::ios::binary);
  out << fmt::format("#usda 1.0\n(\n{}startTimeCode = {}\nendTimeCode = {}\n)\n", metadata, first_frame_,
                     last_frame_);
  write(out, prims_[""]);
  out.close();
  if (!out) fail();
  std::filesystem::rename(draft_of(path_), path_);
  saved_frame_ = last_frame_;
}

}  // namespace sinew
