#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace sinew {

/// Runs a program from the PATH, with no shell, and sends what it prints to `log`. Kills it after `seconds`.
/// On failure, returns a phrase that can follow the program's name, such as "is not installed".
std::optional<std::string> run_program(std::vector<std::string> arguments, const std::filesystem::path& log,
                                       double seconds);

/// A program from the PATH, run with no shell. What it prints goes to `log`. With `is_sheltered` it gets its
/// own process group, so Ctrl-C does not reach it.
class ChildProcess {
 public:
  ChildProcess(std::vector<std::string> arguments, const std::filesystem::path& log, bool is_sheltered);
  ChildProcess(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Writes to the program's standard input. Returns false if it has stopped reading, or never started.
  bool feed(std::string_view bytes);

  /// Closes its standard input, and waits for it to end. Returns as run_program() does.
  std::optional<std::string> finish(double seconds);

 private:
  int id_ = 0;
  int input_ = -1;
  int error_ = 0;  ///< The error number from starting the program.
};

/// A new folder, which the destructor removes with all its contents.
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
