#include "races.h"

namespace ptx {

void Races::begin_launch() {
  launch_start_ = phase_ + 1;
  is_published_.clear();
}

void Races::begin_block(int shared_bytes) {
  pass_barrier();
  block_start_ = phase_;
  shared_.assign(shared_bytes / DeviceMemory::kWordBytes + 1, {});
  fenced_in_ = acquired_in_ = 0;
  has_used_atomic_ = false;
}

void Races::pass_barrier() {
  ++phase_;
  is_published_.push_back(false);
}

void Races::pass_fence() {
  fenced_in_ = phase_;
  if (has_used_atomic_) acquired_in_ = phase_;
}

void Races::note_global(uint64_t offset, int bytes, Access access, int thread) {
  note(reinterpret_cast<Word*>(global_.data()), offset, bytes, access, thread);
  if (access != Access::atomic) return;
  has_used_atomic_ = true;
  for (uint32_t phase = block_start_; phase < fenced_in_; ++phase)
    is_published_[phase - launch_start_] = true;
}

void Races::note_shared(uint64_t offset, int bytes, Access access, int thread) {
  if (access != Access::write && shared_[offset / DeviceMemory::kWordBytes].written_in == 0)
    throw Fault("a read of shared memory that nothing has written");
  note(shared_.data(), offset, bytes, access, thread);
}

bool Races::is_unordered(uint32_t phase, int other, int thread) const {
  if (phase < launch_start_) return false;
  if (phase >= block_start_) return phase == phase_ && other != thread;
  return !(acquired_in_ != 0 && acquired_in_ < phase_ && is_published_[phase - launch_start_]);
}

void Races::note(Word* words, uint64_t offset, int bytes, Access access, int thread) const {
  for (uint64_t k = offset / DeviceMemory::kWordBytes; k * DeviceMemory::kWordBytes < offset + bytes; ++k) {
    Word& word = words[k];
    if (is_unordered(word.written_in, word.writer, thread) && !(access == Access::atomic && word.was_atomic))
      throw Fault(access == Access::read ? "a race: a read of what another thread writes"
                                         : "a race: two threads write to one place");
    if (access == Access::read) {
      // An earlier block's read stays on record, because any write that races with this read races with that.
      if (word.read_in >= launch_start_ && word.read_in < block_start_) continue;
      word.reader = word.read_in == phase_ && word.reader != thread ? kSeveralThreads : thread;
      word.read_in = phase_;
      continue;
    }
    if (is_unordered(word.read_in, word.reader, thread))
      throw Fault("a race: a write to what another thread reads");
    word.written_in = phase_;
    word.writer = thread;
    word.was_atomic = access == Access::atomic;
  }
}

}  // namespace ptx
