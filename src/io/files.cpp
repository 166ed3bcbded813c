#include "io/files.h"

#include <fcntl.h>
#include <unistd.h>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "sinew/errors.h"

namespace sinew {
namespace {

void append_utf8(std::string& text, unsigned code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr unsigned kLead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[tail] | code >> 6 * tail);
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool is_big_endian) {
  const auto unit = [&](size_t at) {
    const unsigned first = static_cast<unsigned char>(bytes[at]);
    const unsigned second = static_cast<unsigned char>(bytes[at + 1]);
    return is_big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_utf8(text, code);
  }
  return text;
}

std::string decode(std::string bytes) {
  if (bytes.size() >= 2) {
    const bool is_big_endian = bytes.starts_with("\xFE\xFF") || bytes[0] == 0;
    if (is_big_endian || bytes.starts_with("\xFF\xFE") || bytes[1] == 0)
      bytes = from_utf16(bytes, is_big_endian);
  }
  std::string text;
  text.reserve(bytes.size());
  for (size_t at = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < bytes.size(); ++at) {
    if (bytes[at] == '\r' && bytes[at + 1] == '\n') ++at;
    text += bytes[at] == '\r' ? '\n' : bytes[at];
  }
  return text;
}

void write_whole(const std::filesystem::path& path, std::span<const std::string_view> pieces,
                 bool is_durable) {
  const std::filesystem::path draft = draft_of(path);
  std::FILE* file = std::fopen(draft.c_str(), "wbe");
  bool is_good = file != nullptr;
  for (const std::string_view bytes : pieces)
    is_good = is_good && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  is_good = is_good && std::fflush(file) == 0 && (!is_durable || fsync(fileno(file)) == 0);
  if (file) is_good = std::fclose(file) == 0 && is_good;
  if (is_good && std::rename(draft.c_str(), path.c_str()) == 0) return;
  const std::string cause = std::strerror(errno);
  std::remove(draft.c_str());
  throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, uintmax_t largest) {
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError("cannot read {}: {}", path.string(), error.message());
  if (size > largest)
    throw InputError("{}: the file is larger than the limit of {} MB", path.string(), largest / 1'000'000);
  std::string bytes(size, 0);
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError("cannot read {}: {}", path.string(), std::strerror(errno));
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& path, uintmax_t largest) {
  std::string text = decode(read_bytes(path, largest));
  if (const size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError("{}: character {} is a zero byte, so this is not text in UTF-8 or UTF-16", path.string(),
                     zero + 1);
  }
  return text;
}

std::filesystem::path draft_of(const std::filesystem::path& path) { return path.string() + ".part"; }

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  write_whole(path, {&bytes, 1}, false);
}

void write_file_durably(const std::filesystem::path& path, std::span<const std::string_view> pieces) {
  write_whole(path, pieces, true);
  // The rename is durable only once the folder is synced too. Not every file system supports that.
  const int folder =
      open(std::filesystem::absolute(path).parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw InputError("cannot make the folder {}: {}", path.string(), error.message());
}

}  // namespace sinew
