#pragma once

#include <filesystem>
#include <functional>

#include "io/bare_mesh.h"

namespace sinew {

/// A dialogue in which to choose a file.
class FileBrowser {
 public:
  enum class Purpose { open, add, texture, table, save };
  /// The use is given only for a mesh, and only if the user has chosen one.
  using Act = std::function<void(const std::filesystem::path&, std::optional<MeshUse>)>;

  /// It starts in `folder` the first time, and later where it was left.
  void ask(Purpose purpose, const std::filesystem::path& folder, Act act);

  /// Call in every frame.
  void show();

 private:
  struct Entry {
    bool is_file;
    std::string name;
  };

  bool suits(const std::filesystem::path& file) const;
  void go_to(const std::filesystem::path& folder);
  void choose(const std::filesystem::path& path);
  void list_places();
  void list_entries();
  void offer_name();

  Purpose purpose_ = Purpose::open;
  Act act_;
  bool is_opening_ = false;
  bool wants_focus_ = false;
  std::filesystem::path folder_, chosen_;
  std::filesystem::path to_replace_;  ///< The file that the user has been warned of.
  std::vector<Entry> entries_;
  std::vector<std::filesystem::path> recent_;
  std::array<char, 4096> name_{};
  std::string problem_;
  int use_ = -1;
};

}  // namespace sinew
