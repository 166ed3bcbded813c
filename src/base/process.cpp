#include "base/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <cstring>
#include <thread>

#include "base/stopwatch.h"

namespace sinew {

std::optional<std::string> run_program(std::vector<std::string> arguments, const std::filesystem::path& log,
                                       double seconds) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (size_t k = 0; k < arguments.size(); ++k) pointers[k] = arguments[k].data();

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &files, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error == ENOENT) return "is not installed";
  if (error != 0) return fmt::format("could not be started: {}", std::strerror(error));

  int status = 0;
  for (const Stopwatch watch; waitpid(child, &status, WNOHANG) == 0;) {
    if (watch.seconds() > seconds) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      return fmt::format("did not finish in {:g} s", seconds);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (WIFSIGNALED(status)) return fmt::format("crashed ({})", strsignal(WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0) return fmt::format("stopped with status {}", WEXITSTATUS(status));
  return std::nullopt;
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "sinew-XXXXXX";
  if (!mkdtemp(pattern.data()))
    throw std::runtime_error(fmt::format("{}: {}", pattern, std::strerror(errno)));
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace sinew
