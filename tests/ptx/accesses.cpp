// The instructions that reach beyond a thread's own registers.
#include <cstring>

#include "operations.h"
#include "warp.h"

namespace ptx {
namespace {

template <class Visit>
void for_lanes_in(Mask lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

/// One instruction's accesses, lane by lane.
class Accesses {
 public:
  Accesses(Warp& warp, const Instruction& instruction, Access access)
      : warp_(warp),
        launch_(*warp.launch),
        instruction_(instruction),
        access_(access),
        bytes_(instruction.item_bytes * instruction.item_count) {}

  /// Checks a lane's access, and returns where its bytes are kept.
  std::byte* reach(int lane) {
    const int slot = instruction_.sources[0];
    uint64_t address =
        instruction_.offset +
        (instruction_.has_wide_address ? warp_.read<uint64_t>(slot, lane) : warp_.read<uint32_t>(slot, lane));
    Space space = instruction_.space;
    if (space == Space::generic) {
      space = address >> 60 == 0 ? Space::global : static_cast<Space>(address >> 60);
      address -= window_of(space);
    }
    if ((address & (bytes_ - 1)) != 0) throw Fault("a misaligned address");
    const int thread = warp_.first_thread + lane;
    switch (space) {
      case Space::global:
        return reach_global(address, thread);
      case Space::shared:
        check_bounds(address, launch_.shared.size());
        if (launch_.races) launch_.races->note_shared(address, bytes_, access_, thread);
        request_.latency = cycles::kShared;
        return launch_.shared.data() + address;
      case Space::local:
        check_bounds(address, launch_.kernel.local_bytes);
        return warp_.local.data() + lane * launch_.kernel.local_bytes + address;
      default:
        check_bounds(address, launch_.parameters.size());
        request_.latency = cycles::kArithmetic;
        return launch_.parameters.data() + address;
    }
  }

  int latency() const { return request_.latency + request_.lines; }

 private:
  void check_bounds(uint64_t address, size_t size) const {
    if (address >= size || address + bytes_ > size) throw Fault("an access outside a variable");
  }

  std::byte* reach_global(uint64_t address, int thread) {
    const uint64_t offset = launch_.memory.offset_of(address, bytes_);
    if (launch_.races) launch_.races->note_global(offset, bytes_, access_, thread);
    if (launch_.caches) launch_.caches->touch(request_, offset, access_ == Access::read);
    return access_ == Access::read ? launch_.memory.at(offset) : launch_.memory.for_writing(offset, bytes_);
  }

  Warp& warp_;
  LaunchState& launch_;
  const Instruction& instruction_;
  Access access_;
  int bytes_;
  Caches::Request request_;
};

template <class T>
T item_at(const std::byte* from) {
  T item;
  std::memcpy(&item, from, sizeof item);
  return item;
}

/// Reads one item, and extends it to 64 bits.
uint64_t fetch(const std::byte* from, const Instruction& instruction) {
  const int unused = 64 - 8 * instruction.item_bytes;
  const uint64_t bits = unused == 32   ? item_at<uint32_t>(from)
                        : unused == 0  ? item_at<uint64_t>(from)
                        : unused == 48 ? item_at<uint16_t>(from)
                                       : item_at<uint8_t>(from);
  return instruction.is_signed ? static_cast<int64_t>(bits << unused) >> unused : bits;
}

void load(Warp& warp, const Instruction& instruction, Mask chosen) {
  Accesses accesses(warp, instruction, Access::read);
  for_lanes_in(chosen, [&](int lane) {
    const std::byte* from = accesses.reach(lane);
    for (int k = 0; k < instruction.item_count; ++k) {
      const uint64_t item = fetch(from + k * instruction.item_bytes, instruction);
      if (instruction.has_wide_items) {
        warp.wide[instruction.results[k]].lanes[lane] = item;
      } else {
        warp.narrow[instruction.results[k]].lanes[lane] = static_cast<uint32_t>(item);
      }
    }
  });
  warp.latency = accesses.latency();
}

void load_constant_parameter(Warp& warp, const Instruction& instruction, Mask chosen) {
  for (int k = 0; k < instruction.item_count; ++k) {
    const uint64_t item =
        fetch(&warp.launch->parameters.at(instruction.offset + k * instruction.item_bytes), instruction);
    if (instruction.has_wide_items) {
      warp.write<uint64_t>(instruction.results[k], chosen, [&](int) { return item; });
    } else {
      warp.write<uint32_t>(instruction.results[k], chosen, [&](int) { return static_cast<uint32_t>(item); });
    }
  }
}

void store(Warp& warp, const Instruction& instruction, Mask chosen) {
  Accesses accesses(warp, instruction, Access::write);
  for_lanes_in(chosen, [&](int lane) {
    std::byte* to = accesses.reach(lane);
    for (int k = 0; k < instruction.item_count; ++k) {
      const int slot = instruction.sources[1 + k];
      const uint64_t item =
          instruction.has_wide_items ? warp.read<uint64_t>(slot, lane) : warp.read<uint32_t>(slot, lane);
      std::memcpy(to + k * instruction.item_bytes, &item, instruction.item_bytes);
    }
  });
}

template <class T, class Combine>
Operation atomic(Combine /*combine*/) {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    Accesses accesses(warp, instruction, Access::atomic);
    for (int turn = 0; turn < kWarpSize; ++turn) {
      const int lane = warp.launch->is_reversed ? kWarpSize - 1 - turn : turn;
      if ((chosen >> lane & 1) == 0) continue;
      std::byte* place = accesses.reach(lane);
      const T old = item_at<T>(place);
      const T now = Combine{}(old, warp.read<T>(instruction.sources[1], lane),
                              warp.read<T>(instruction.sources[2], lane));
      std::memcpy(place, &now, sizeof now);
      warp.lanes_of<T>(instruction.results[0])[lane] = old;
    }
    warp.latency = cycles::kAtomic;
  };
}

/// `source(lane, step)` is the lane to read from. One outside the warp leaves a lane its own value.
template <class Source>
Operation shuffle(Source /*source*/) {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    const auto operand = [&](int k, int lane) { return warp.read<int>(instruction.sources[k], lane); };
    if (static_cast<Mask>(operand(3, std::countr_zero(chosen))) != chosen)
      throw Fault("not all threads of a warp met a shuffle");
    if (operand(2, 0) > 255) throw Fault("a shuffle of part of a warp, which the interpreter does not have");
    const auto source_of = [&](int lane) { return Source{}(lane, operand(1, lane) % kWarpSize); };
    const auto is_inside = [&](int lane) { return source_of(lane) >= 0 && source_of(lane) < kWarpSize; };
    if (instruction.result_count > 1) warp.write<bool>(instruction.results[1], chosen, is_inside);
    warp.write<int>(instruction.results[0], chosen,
                    [&](int lane) { return operand(0, is_inside(lane) ? source_of(lane) : lane); });
  };
}

}  // namespace

Operation load_operation(bool is_constant_parameter) {
  return is_constant_parameter ? load_constant_parameter : load;
}

Operation store_operation() { return store; }

Operation atomic_operation(const Opcode& opcode) {
  using U = uint32_t;
  if (opcode.has("cas") && opcode.type() == "b64")
    return atomic<uint64_t>(
        [](uint64_t old, uint64_t expected, uint64_t value) { return old == expected ? value : old; });
  if (opcode.has("max") && opcode.type() == "s32")
    return atomic<int>([](int old, int value, int) { return std::max(old, value); });
  if (opcode.has("exch") && opcode.type() == "b32") return atomic<U>([](U, U value, U) { return value; });
  if (opcode.has("add") && opcode.type() == "u32")
    return atomic<U>([](U old, U value, U) { return old + value; });
  if (opcode.has("inc") && opcode.type() == "u32")
    return atomic<U>([](U old, U last, U) { return old >= last ? 0 : old + 1; });
  return nullptr;
}

Operation shuffle_operation(const Opcode& opcode) {
  if (opcode.has("bfly")) return shuffle(std::bit_xor<int>());
  return opcode.has("up") ? shuffle(std::minus<int>()) : nullptr;
}

Operation set_conditional_operation() {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    if (!warp.launch->set_conditional) throw Fault("a conditional handle was set outside a graph");
    for_lanes_in(chosen, [&](int lane) {
      warp.launch->set_conditional(warp.read<uint64_t>(instruction.sources[0], lane),
                                   warp.read<uint32_t>(instruction.sources[1], lane));
    });
  };
}

}  // namespace ptx
