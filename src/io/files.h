#pragma once

#include <filesystem>
#include <string>

namespace sinew {

/// Throws InputError.
std::string read_bytes(const std::filesystem::path& path);

/// A text file as UTF-8 with "\n" ending its lines, however it was saved. Throws InputError.
std::string read_text(const std::filesystem::path& path);

/// Writes under another name first, so that no half-written file ever bears this one.
/// Throws std::runtime_error.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// With its parents. Throws InputError.
void make_folder(const std::filesystem::path& path);

}  // namespace sinew
