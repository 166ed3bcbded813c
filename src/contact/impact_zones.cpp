#include "contact/impact_zones.h"

#include <map>

#include "base/groups.h"
#include "exec/storage.h"

namespace sinew {

ImpactZones::ImpactZones(Device& device, const GuardFields& fields)
    : device_(device),
      zones_(fields.particles.count),
      moves_(download(device, fields.move, fields.particles.count)),
      is_free_(download(device, fields.is_free, fields.particles.count)),
      masses_(download(device, fields.particles.volume, fields.particles.count)) {
  std::ranges::transform(masses_, download(device, fields.particles.density, fields.particles.count),
                         masses_.begin(), std::multiplies());
}

bool ImpactZones::grow(const GuardFields& fields) {
  const int count = fields.pairs.count;
  const std::vector<float> safe_times = download(device_, fields.findings.safe_time, count);
  std::array<std::vector<int>, 4> vertices;
  for (int k = 0; k < 4; ++k) {
    vertices[k].resize(count);
    device_.download(vertices[k].data(), fields.pairs.vertices[k], count * sizeof(int));
  }
  bool has_grown = false;
  for (int p = 0; p < count; ++p) {
    for (int k = 0; k < 4 && safe_times[p] <= 1; ++k) {
      has_grown = zones_.join(vertices[0][p], vertices[k][p]) || has_grown;
      members_.push_back(vertices[k][p]);
    }
  }
  if (!has_grown) return false;
  sort_without_repeats(members_);

  struct Sum {
    Vec3d momentum{}, held_moves{};
    double mass = 0, held = 0;
  };
  std::map<int, Sum> sums;
  for (const int i : members_) {
    Sum& sum = sums[zones_.find(i)];
    (is_free_[i] > 0 ? sum.momentum : sum.held_moves) +=
        as<double>(moves_[i]) * (is_free_[i] > 0 ? masses_[i] : 1.0);
    (is_free_[i] > 0 ? sum.mass : sum.held) += is_free_[i] > 0 ? masses_[i] : 1;
  }
  std::vector<Vec3f> moves = moves_;
  std::vector<float> disturbed = download(device_, fields.disturbed, fields.particles.count);
  for (const int i : members_) {
    if (is_free_[i] == 0) continue;
    const Sum& sum = sums[zones_.find(i)];
    moves[i] = as<float>(sum.held > 0 ? sum.held_moves / sum.held : sum.momentum / sum.mass);
    disturbed[i] = max(disturbed[i], sum.held > 0 ? kHeld : kTouched);
  }
  upload(device_, fields.move, moves);
  upload(device_, fields.disturbed, disturbed);
  return true;
}

}  // namespace sinew
