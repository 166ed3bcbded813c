// The part of BroadPhase that saves its list of pairs, and restores it.

#include "contact/broad_phase.h"
#include "exec/archive.h"

namespace sinew {

/// Reads the pairs of a checkpoint from release 0.1, which has no SeparatingPlane. It stores four numbers for
/// each pair's size, of which the last tells whether the pair is of two edges.
void BroadPhase::read_pair_sizes(Archive& archive) {
  std::vector<SeparatingPlane<float>> separating_planes(pairs_.count);
  archive.fixed_list("pair size", separating_planes);
  for (SeparatingPlane<float>& plane : separating_planes) plane.direction = {};
  upload(device_, pairs_.separating_planes, separating_planes);
}

/// Clears the memory of far pairs. It is never read and holds stale values, which must not get into a file.
void BroadPhase::forget_far_pairs() {
  const std::vector<SeparatingPlane<float>> separating_planes =
      download(device_, pairs_.separating_planes, pairs_.count);
  std::vector<PairMemory<float>> memory = download(device_, pairs_.memory, pairs_.count);
  for (int p = 0; p < pairs_.count; ++p) {
    if (separating_planes[p].is_far()) memory[p] = {};
  }
  upload(device_, pairs_.memory, memory);
  if (!pairs_.has_solids) return;

  // The touch memory of a pair with no solid is never written, so it is stale too.
  std::vector<int> firsts(pairs_.count);
  device_.download(firsts.data(), pairs_.vertices[0], firsts.size() * sizeof(int));
  std::vector<TouchMemory<float>> touches = download(device_, pairs_.touches, pairs_.count);
  for (int p = 0; p < pairs_.count; ++p) {
    if (firsts[p] >= fields_.particles.solid_end) touches[p] = {};
  }
  upload(device_, pairs_.touches, touches);
}

/// Stale seats are saved as none. A checkpoint without the record has none either.
void BroadPhase::persist_seats(Archive& archive) {
  if (archive.is_bookmark()) return archive.field("touch seats", pairs_.seats, pairs_.count);
  std::vector<Seat<float>> seats(pairs_.count);
  if (!archive.is_restoring()) {
    std::vector<int> lasts(pairs_.count);
    device_.download(lasts.data(), pairs_.vertices[3], lasts.size() * sizeof(int));
    const std::vector<TouchMemory<float>> touches = download(device_, pairs_.touches, pairs_.count);
    seats = download(device_, pairs_.seats, pairs_.count);
    for (int p = 0; p < pairs_.count; ++p) {
      const bool is_on_cloth =
          lasts[p] >= fields_.particles.solid_end && lasts[p] < fields_.particles.cloth_end;
      if (!is_on_cloth || !(touches[p].push + touches[p].next_push > 0)) seats[p] = {};
    }
  }
  if (archive.wants("touch seats")) archive.fixed_list("touch seats", seats);
  if (archive.is_restoring()) upload(device_, pairs_.seats, seats);
}

void BroadPhase::persist(Archive& archive) {
  catch_up();
  // The spare list holds nothing between steps, so it makes room for the checkpoint's copy of the other.
  if (!archive.is_bookmark()) next_pairs_.release();
  // Checkpoints of format 1 call the swept spheres "tubes".
  archive.value("tubes laid at", laid_at_);
  archive.value("tubes horizon", horizon_);
  archive.field("tubes", fields_.spheres, fields_.particles.count);
  if (archive.is_restoring()) listing_ = 0;
  // Before solids had surfels, tetrahedra were in other searches. Their pairs are found again.
  const auto has_tetrahedra = [](const LiveBody& body) { return body.is_solid() && body.has_shell(); };
  if (!archive.wants("surfel depth") && std::ranges::any_of(world_.bodies(), has_tetrahedra))
    return restart();
  int count = pairs_.count;
  archive.value("pair count", count);
  if (count < 0 || (count > 0 && !archive.has_room("pair targets", count * sizeof(int))))
    Archive::refuse("pair count");
  pairs_.resize(count);
  archive.indices("pair starts", starts_.data(), owners_ + 1, count);
  if (count == 0) return;
  archive.indices("pair targets", pairs_.targets, count, std::numeric_limits<int>::max());
  for (int k = 0; k < 4; ++k)
    archive.indices(fmt::format("pair vertex {}", k), pairs_.vertices[k], count, fields_.particles.count - 1);
  archive.wants("pair partings") ? archive.field("pair partings", pairs_.separating_planes, count)
                                 : read_pair_sizes(archive);
  if (!archive.is_restoring() && !archive.is_bookmark()) forget_far_pairs();
  archive.field("pair memory", pairs_.memory, count);
  if (pairs_.has_solids && archive.wants("touch memory"))
    archive.field("touch memory", pairs_.touches, count);
  if (pairs_.has_seats) persist_seats(archive);
}

}  // namespace sinew
