#pragma once

#include <vector>

#include "memory.h"

namespace ptx {

enum class Access { read, write, atomic };

/// Finds two threads that use one word with nothing to order them, at least one of them to write. It throws
/// Fault whatever order they happened to run in.
///
/// Time is counted in phases: a new one starts with each block, and at each barrier. Within a block, only a
/// barrier orders two threads. Between blocks, only a fence and then an atomic in one, with an atomic and
/// then a fence in the other.
class Races {
 public:
  void begin_launch();
  void begin_block(int shared_bytes);
  void pass_barrier();
  void pass_fence();

  void note_global(uint64_t offset, int bytes, Access access, int thread);
  void note_shared(uint64_t offset, int bytes, Access access, int thread);

 private:
  static constexpr int kSeveralThreads = 255;

  struct Word {
    uint32_t written_in, read_in;  ///< Phases.
    uint8_t writer, reader;
    bool was_atomic;
  };

  void note(Word* words, uint64_t offset, int bytes, Access access, int thread) const;
  bool is_unordered(uint32_t phase, int other, int thread) const;

  Reservation global_{DeviceMemory::kAddressSpace / DeviceMemory::kWordBytes * sizeof(Word)};
  std::vector<Word> shared_;
  uint32_t phase_ = 0;
  uint32_t launch_start_ = 0, block_start_ = 0;

  std::vector<bool> is_published_;  ///< For each phase of the launch: a fence and an atomic have followed it.
  uint32_t fenced_in_ = 0;          ///< The phase of the block's last fence.
  bool has_used_atomic_ = false;
  uint32_t acquired_in_ = 0;  ///< The phase in which the block passed a fence after an atomic, or zero.
};

}  // namespace ptx
