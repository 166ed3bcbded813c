#include "solver/coarse/patches.h"

#include <map>
#include <span>

namespace sinew {
namespace {

template <class Add>
void split_into_patches(const LiveBody& body, std::span<int> particles, Add add) {
  constexpr size_t kSize = 64;
  if (particles.size() <= kSize) return add(particles);
  Bounds<double> bounds;
  for (const int i : particles) bounds.add(body.rest.shell.vertices[i]);
  const int axis = bounds.longest_axis();
  const size_t half = (particles.size() + kSize - 1) / kSize / 2 * kSize;
  std::ranges::stable_sort(particles, {}, [&](int i) { return body.rest.shell.vertices[i][axis]; });
  split_into_patches(body, particles.first(half), add);
  split_into_patches(body, particles.subspan(half), add);
}

}  // namespace

Patches::Patches(const World& world, Records<Vec3f> residual) : device_(world.device()), storage_(device_) {
  std::vector<int> first_member{0};
  std::vector<int> members;
  std::vector<float> is_member;
  std::vector<int> patch_of_particle(world.particles().cloth_end);
  for (const LiveBody& body : world.bodies()) {
    if (!body.is_cloth()) continue;
    const auto add_patch = [&](std::span<int> patch) {
      for (const int i : patch) {
        members.push_back(body.first + i);
        patch_of_particle[body.first + i] = count_;
      }
      is_member.resize(members.size(), 1);
      first_member.push_back(round_up_to_tile(static_cast<int>(members.size())));
      members.resize(first_member.back(), body.first);
      is_member.resize(members.size(), 0);
      ++count_;
    };
    std::map<int, std::vector<int>> pieces;
    for (int i = 0; i < body.count(); ++i) pieces[body.piece_of(i)].push_back(i);
    for (auto& [piece, particles] : pieces) split_into_patches(body, particles, add_patch);
  }
  patch_of_particle_ = storage_.array(patch_of_particle);
  kernel_ = {storage_.array(first_member),
             storage_.array(members),
             storage_.field(is_member),
             storage_.records<Sym3f>(count_ > 0 ? patch_of_particle.size() : 0),
             residual,
             storage_.records<Vec3f>(count_),
             world.particles().body_of_tile};
}

}  // namespace sinew
