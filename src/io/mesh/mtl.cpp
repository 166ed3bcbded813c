#include "io/mesh/mtl.h"

#include <map>
#include <set>

#include "base/text.h"
#include "io/files.h"
#include "io/texture.h"
#include "math/color.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

namespace fs = std::filesystem;

bool is_file(const fs::path& path) {
  std::error_code error;
  return fs::is_regular_file(path, error);
}

/// Files from other machines have backslashes, or a path that is no longer there.
fs::path find_beside(const fs::path& file, std::string name) {
  fs::path given = file.parent_path() / name;
  std::ranges::replace(name, '\\', '/');
  for (const fs::path& path :
       {given, file.parent_path() / name, file.parent_path() / fs::path(name).filename()}) {
    if (is_file(path)) return path;
  }
  return given;
}

class MtlReader {
 public:
  explicit MtlReader(Mesh& mesh) : mesh_(mesh) {}

  void read(const fs::path& path) {
    const std::string text = read_text(path);
    int number = 0;
    for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
      end = std::min(text.find('\n', begin), text.size());
      ++number;
      const std::string_view line = std::string_view(text).substr(begin, end - begin);
      try {
        read_statement(split(line.substr(0, line.find(" # ")), " \t"), path);
      } catch (const InputError& error) {
        warn(fmt::format("{}: line {}: {}", path.string(), number, error.what()));
      }
    }
  }

  void warn(const std::string& warning) {
    constexpr size_t kMostWarnings = 5;
    if (mesh_.appearance_warnings.size() < kMostWarnings) mesh_.appearance_warnings.push_back(warning);
  }

  const Appearance* find(const std::string& name) const {
    const auto found = defined_.find(name);
    return found == defined_.end() ? nullptr : &found->second;
  }

 private:
  using Words = std::vector<std::string_view>;

  static double number_at(const Words& words, size_t k, double most) {
    double value = 0;
    if (k >= words.size() || !parse_number(words[k], value) || !std::isfinite(value))
      throw InputError("{} needs a number", excerpt(words[0]));
    return clamp(value, 0.0, most);
  }

  void read_statement(const Words& words, const fs::path& path) {
    if (words.empty()) return;
    const std::string keyword = lower_case(words[0]);
    if (keyword == "newmtl") {
      const std::string name = text_from(words, 1);
      const bool is_used = std::ranges::count(mesh_.appearances, name, &Appearance::name) > 0;
      present_ = is_used ? &(defined_[name] = {name}) : nullptr;
      has_roughness_ = false;
    }
    if (!present_) return;
    if (keyword == "kd" && !present_->texture) {
      const auto part = [&](size_t k) { return number_at(words, words.size() == 2 ? 1 : k, 1); };
      present_->color = to_srgb(Vec3d{part(1), part(2), part(3)});
    }
    // Blender writes a roughness r as the exponent 1000 (1 − r)².
    if (keyword == "ns" && !has_roughness_)
      present_->roughness = 1 - std::sqrt(number_at(words, 1, 1000) / 1000);
    if (keyword == "pr") {
      present_->roughness = number_at(words, 1, 1);
      has_roughness_ = true;
    }
    if (keyword == "pm") present_->metallic = number_at(words, 1, 1);
    if (keyword == "map_kd") read_map(words, path);
  }

  /// Options come first, and the file's name may have spaces, so the name is the longest ending that exists.
  void read_map(const Words& words, const fs::path& path) {
    size_t first = 1;
    while (first < words.size() && !is_file(find_beside(path, text_from(words, first)))) ++first;
    if (first >= words.size())
      throw InputError("there is no picture \"{}\"", excerpt(text_from(words, 1), 200));
    const fs::path picture = find_beside(path, text_from(words, first));
    if (!textures_.contains(picture)) textures_.emplace(picture, load_texture(picture));
    present_->texture = textures_[picture];
    present_->color = {1, 1, 1};  // As in Blender, the picture takes the place of Kd.
    for (size_t k = 1; k + 2 < first; ++k) {
      const double plain = words[k] == "-s" ? 1 : 0;
      if ((words[k] == "-s" || words[k] == "-o") &&
          (number_at(words, k + 1, 2) != plain || number_at(words, k + 2, 2) != plain))
        throw InputError("{} is passed over; apply it to the texture coordinates", words[k]);
    }
  }

  Mesh& mesh_;
  std::map<std::string, Appearance> defined_;
  std::map<fs::path, std::shared_ptr<const Texture>> textures_;
  Appearance* present_ = nullptr;
  bool has_roughness_ = false;
};

}  // namespace

void read_mtl(const std::vector<std::string>& libraries, const fs::path& obj, Mesh& mesh) {
  MtlReader reader(mesh);
  // An `mtllib` statement is either one file name with spaces in it, or a list of names.
  std::set<fs::path> paths;
  for (const std::string& library : libraries) {
    const std::vector<std::string_view> names = split(library, " \t");
    if (names.size() < 2 || !is_file(find_beside(obj, std::string(names[0])))) {
      paths.insert(find_beside(obj, library));
      continue;
    }
    for (const std::string_view name : names) paths.insert(find_beside(obj, std::string(name)));
  }
  for (const fs::path& path : paths) {
    try {
      if (!mesh.appearances.empty()) reader.read(path);
    } catch (const InputError& error) {
      reader.warn(fmt::format("{}: its materials do not show: {}", obj.string(), error.what()));
    }
  }

  std::vector<int> numbers;
  for (const Appearance& named : std::exchange(mesh.appearances, {})) {
    const Appearance* found = reader.find(named.name);
    numbers.push_back(found ? static_cast<int>(mesh.appearances.size()) : -1);
    if (found) mesh.appearances.push_back(*found);
  }
  for (int& number : mesh.triangle_appearances) number = number < 0 ? -1 : numbers[number];
}

}  // namespace sinew
