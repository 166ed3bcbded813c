#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace sinew {

/// Runs a program from the PATH, with no shell, and sends what it prints to `log`. Unless it succeeds,
/// returns what went wrong, in words that can follow its name.
std::optional<std::string> run_program(std::vector<std::string> arguments, const std::filesystem::path& log,
                                       double seconds);

/// A new folder, which is removed with all that it holds when this goes.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace sinew
