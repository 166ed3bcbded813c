#include "loads/gas.h"

#include <utility>

#include "geometry/seams.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

bool holds_gas(const LiveBody& body) { return body.is_cloth() && !body.pressure.keys.empty(); }

}  // namespace

Gas::Gas(const World& world, const State& state, Field<Vec3f> force)
    : world_(world), storage_(world.device()) {
  if (std::ranges::none_of(world.bodies(), holds_gas)) return;
  const int first = world.particles().solid_end;
  std::vector<std::vector<Line>> rims(count());
  for (const LiveBody& body : world.bodies()) {
    if (!holds_gas(body)) continue;
    for (const Triangle& t : SewnSurface(body.rest.shell, body.rest.seams).triangles) {
      for (int k = 0; k < 3; ++k)
        rims[body.first - first + t[k]].push_back({body.first + t[(k + 1) % 3], body.first + t[(k + 2) % 3]});
    }
  }
  std::vector<int> first_row{0};
  std::array<std::vector<int>, 2> corners;
  for (int tile = 0; tile < count(); tile += kTile) {
    size_t rows = 0;
    for (int own = tile; own < tile + kTile; ++own) rows = max(rows, rims[own].size());
    for (size_t entry = 0; entry < rows * kTile; ++entry) {
      const int own = tile + static_cast<int>(entry % kTile);
      for (int k = 0; k < 2; ++k)
        corners[k].push_back(entry / kTile < rims[own].size() ? rims[own][entry / kTile][k] : first + own);
    }
    first_row.push_back(first_row.back() + static_cast<int>(rows));
  }
  pressures_.resize(world.bodies().size());
  on_device_ = Buffer(world.device(), pressures_);
  overblown_.emplace(world.device());
  kernel_ = {{world.particles(),
              state,
              on_device_.data(),
              storage_.array(first_row),
              {storage_.array(corners[0]), storage_.array(corners[1])}},
             {},
             force};
}

bool Gas::presses() const {
  return std::ranges::any_of(pressures_, [](float pressure) { return pressure != 0; });
}

void Gas::begin_step(double end) {
  std::vector<float> pressures(pressures_.size());
  for (size_t b = 0; b < pressures.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    // The pressure ramps up after sewing, over a quarter of the time that the sewing took.
    const double sealed = body.sewing ? clamp(4 * (end / body.sewing->seconds - 1), 0, 1) : 1;
    if (holds_gas(body) && !body.is_broken())
      pressures[b] = static_cast<float>(body.pressure.at(end) * sealed);
  }
  if (std::exchange(pressures_, pressures) != pressures) on_device_.upload(pressures);
}

void Gas::add_forces(Records<Vec3f> move, Gate gate) {
  kernel_.move = move;
  if (presses()) for_each(world_.device(), count(), kernel_, gate);
}

void Gas::end_frame() {
  if (!overblown_) return;
  for_each(world_.device(), count(), FindOverblown{kernel_, overblown_->data()});
  overblown_->request();
}

void Gas::check() {
  const int body = overblown_ ? overblown_->get() - 1 : -1;
  if (body < 0) return;
  overblown_->write(0);
  throw StepFailure(
      fmt::format("\"{}\" cannot hold its pressure, and has swollen to {:g} times its area; lower "
                  "\"pressure\", stiffen the cloth, or give it \"fracture\"",
                  world_.bodies()[body].name, GasFields::kMostSwelling));
}

}  // namespace sinew
