#include "sinew/checkpoint.h"

#include <zlib.h>

#include <deque>
#include <vector>

#include "base/bytes.h"
#include "base/record_reader.h"
#include "io/files.h"

namespace sinew {
namespace {

constexpr std::string_view kSignature = "SINEW\r\n\x1A";

constexpr uintmax_t kLargestCheckpoint = 100'000'000'000;

/// `before` is the checksum of what precedes the bytes.
uint32_t checksum(std::string_view bytes, uint32_t before = 0) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint) {
  // The records are written from where they lie. A copy of them all would add much to a run's peak of memory.
  const auto count = static_cast<uint32_t>(checkpoint.size());
  std::vector<std::string_view> pieces{kSignature, bytes_of(kCheckpointVersion), bytes_of(count)};
  std::deque<uint64_t> lengths;
  for (const auto& [name, record] : checkpoint) {
    for (const std::string* text : {&name, &record})
      pieces.insert(pieces.end(), {bytes_of(lengths.emplace_back(text->size())), *text});
  }
  uint32_t sum = 0;
  for (const std::string_view piece : pieces) sum = checksum(piece, sum);
  pieces.push_back(bytes_of(sum));
  write_file_durably(path, pieces);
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
