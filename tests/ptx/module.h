#pragma once

#include <map>
#include <optional>

#include "decoder.h"

namespace ptx {

/// A readable name for a mangled type or kernel. Sinew's run_teams<Each<K>> and Each<K> both become K.
std::string plain_name(const std::string& mangled);

/// The kernels of the PTX files that the build has made. Each is decoded when it is first asked for.
class Module {
 public:
  /// Beside each file is the log of ptxas, with ".log" added to its name.
  explicit Module(const Words& paths);

  const Kernel& kernel(const std::string& mangled_name);
  Words plain_names() const;

 private:
  struct Entry {
    std::string text;  ///< From the parameters to the end of the body.
    int first_line;
    int machine_registers = 0;
    std::optional<Kernel> decoded;
  };

  void read_source(const std::string& path);
  void read_log(const std::string& path);
  Kernel decode(const Entry& entry) const;

  std::map<std::string, Entry> entries_;
  std::map<std::string, Words> shared_variables_;
};

}  // namespace ptx
