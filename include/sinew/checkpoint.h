// A checkpoint file is a signature, the version, the number of records, each record's name and bytes after
// their lengths, and the CRC-32 of all that. Lengths have 64 bits, the rest 32, and all are little-endian.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

namespace sinew {

/// All that a simulation needs to carry on, as named arrays of numbers.
using Checkpoint = std::map<std::string, std::string>;

inline constexpr uint32_t kCheckpointVersion = 1;

/// Throws std::runtime_error, and then leaves any earlier file as it was.
void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint);

/// Throws InputError if the file is damaged, or from a newer release.
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace sinew
