#include "sinew/checkpoint.h"

#include <zlib.h>

#include "base/bytes.h"
#include "base/record_reader.h"
#include "io/files.h"

namespace sinew {
namespace {

constexpr std::string_view kSignature = "SINEW\r\n\x1A";

constexpr uintmax_t kLargestCheckpoint = 100'000'000'000;

uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint) {
  std::string bytes(kSignature);
  bytes += bytes_of(kCheckpointVersion);
  bytes += bytes_of(static_cast<uint32_t>(checkpoint.size()));
  for (const auto& [name, record] : checkpoint) {
    (bytes += bytes_of(uint64_t{name.size()})) += name;
    (bytes += bytes_of(uint64_t{record.size()})) += record;
  }
  bytes += bytes_of(checksum(bytes));
  write_file_durably(path, bytes);
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  const std::string bytes = read_bytes(path, kLargestCheckpoint);
  if (!bytes.starts_with(kSignature))
    throw InputError("{}: this is not a checkpoint of Sinew's", path.string());
  RecordReader reader(bytes, path.string());
  reader.is_binary = true;
  reader.take_bytes(kSignature.size());
  if (const auto version = reader.number<uint32_t>(); version > kCheckpointVersion)
    throw InputError("{}: this checkpoint is of version {}, and needs a newer Sinew; this one reads up to {}",
                     path.string(), version, kCheckpointVersion);
  if (!bytes.ends_with(
          bytes_of(checksum(std::string_view(bytes).substr(0, bytes.size() - sizeof(uint32_t))))))
    throw InputError("{}: the checksum is wrong, so the file was cut short or damaged", path.string());

  Checkpoint checkpoint;
  for (size_t left = reader.count<uint32_t>(); left > 0; --left) {
    const std::string name(reader.take_bytes(reader.count<uint64_t>()));
    checkpoint[name] = reader.take_bytes(reader.count<uint64_t>());
  }
  return checkpoint;
}

}  // namespace sinew
