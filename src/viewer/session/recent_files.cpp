#include "viewer/session/recent_files.h"

#include <fstream>

#include "base/text.h"

namespace sinew {
namespace {

constexpr size_t kMostRecentFiles = 10;

std::filesystem::path recent_list() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  if (state && *state) return std::filesystem::path(state) / "sinew/recent";
  return home ? std::filesystem::path(home) / ".local/state/sinew/recent" : "";
}

}  // namespace

std::vector<std::filesystem::path> recent_files() {
  std::vector<std::filesystem::path> paths;
  std::ifstream list(recent_list());
  std::error_code error;
  for (std::string line; paths.size() < kMostRecentFiles && std::getline(list, line);) {
    if (std::filesystem::is_regular_file(line, error)) paths.emplace_back(line);
  }
  return paths;
}

void note_recent_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path full = std::filesystem::canonical(path, error);
  if (error || std::ranges::any_of(full.native(), is_control)) return;
  std::string text = full.string() + '\n';
  for (const std::filesystem::path& other : recent_files())
    text += other == full ? "" : other.string() + '\n';
  std::filesystem::create_directories(recent_list().parent_path(), error);
  std::ofstream(recent_list()) << text;
}

}  // namespace sinew
