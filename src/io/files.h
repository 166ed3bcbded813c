#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace sinew {

inline constexpr uintmax_t kLargestFile = 2'000'000'000;

/// Throws InputError, also if the file has more bytes than `largest`.
std::string read_bytes(const std::filesystem::path& path, uintmax_t largest = kLargestFile);

/// A text file as UTF-8 with "\n" ending its lines, however it was saved. Throws InputError.
std::string read_text(const std::filesystem::path& path, uintmax_t largest = kLargestFile);

/// Writes under a temporary name and then renames, so that `path` is never half written. Throws
/// std::runtime_error.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Likewise for the pieces of a file, and waits until it is on the disk, so that a power cut cannot lose both
/// this file and the one that it replaces.
void write_file_durably(const std::filesystem::path& path, std::span<const std::string_view> pieces);

/// The name that a file has until it is whole.
std::filesystem::path draft_of(const std::filesystem::path& path);

/// Makes a folder, and any parents that it lacks. Throws InputError.
void make_folder(const std::filesystem::path& path);

}  // namespace sinew
