#include "base/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <cstring>
#include <thread>
#include <utility>

#include "base/stopwatch.h"

namespace sinew {

ChildProcess::ChildProcess(std::vector<std::string> arguments, const std::filesystem::path& log,
                           bool is_sheltered) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (size_t k = 0; k < arguments.size(); ++k) pointers[k] = arguments[k].data();

  // Unlike a pipe, a pair of sockets can be written to without a signal if the reader has gone.
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    error_ = errno;
    return;
  }
  input_ = ends[0];
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (is_sheltered) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  error_ = posix_spawnp(&id_, pointers[0], &files, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
}

ChildProcess::~ChildProcess() {
  if (input_ >= 0) finish(0);
}

bool ChildProcess::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(input_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    bytes.remove_prefix(std::max<ssize_t>(sent, 0));
  }
  return true;
}

std::optional<std::string> ChildProcess::finish(double seconds) {
  close(std::exchange(input_, -1));
  if (error_ == ENOENT) return "is not installed";
  if (error_ != 0) return fmt::format("could not be started: {}", std::strerror(error_));

  int status = 0;
  for (const Stopwatch watch; waitpid(id_, &status, WNOHANG) == 0;) {
    if (watch.seconds() > seconds) {
      kill(id_, SIGKILL);
      waitpid(id_, &status, 0);
      return fmt::format("did not finish in {:g} s", seconds);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (WIFSIGNALED(status)) return fmt::format("crashed ({})", strsignal(WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0) return fmt::format("stopped with status {}", WEXITSTATUS(status));
  return std::nullopt;
}

std::optional<std::string> run_program(std::vector<std::string> arguments, const std::filesystem::path& log,
                                       double seconds) {
  return ChildProcess(std::move(arguments), log, false).finish(seconds);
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
