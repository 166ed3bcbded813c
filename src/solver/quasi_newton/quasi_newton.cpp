#include "solver/quasi_newton/quasi_newton.h"

#include <deque>

#include "exec/archive.h"
#include "solver/quasi_newton/laplacian.h"

namespace sinew {
namespace {

double inner(const Vectors& a, const Vectors& b) { return a.cwiseProduct(b).sum(); }

Vectors to_vectors(const std::vector<Vec3f>& values) {
  Vectors vectors(values.size(), 3);
  for (int i = 0; i < vectors.rows(); ++i) vectors.row(i) << values[i].x, values[i].y, values[i].z;
  return vectors;
}

/// The L-BFGS history: the last few changes of the move, each with the drop in the residual that it caused.
class History {
 public:
  void add(Vectors move, Vectors drop) {
    constexpr size_t kLength = 10;
    const double curvature = inner(move, drop);
    if (!(curvature > 0)) return;
    pairs_.push_back({std::move(move), std::move(drop), curvature});
    if (pairs_.size() > kLength) pairs_.pop_front();
  }

  /// Runs Nocedal's two-loop recursion, with `precondition` as the initial inverse Hessian.
  template <class Precondition>
  Vectors direction(Vectors residual, Precondition precondition) const {
    std::vector<double> parts(pairs_.size());
    for (size_t k = pairs_.size(); k-- > 0;) {
      parts[k] = inner(pairs_[k].move, residual) / pairs_[k].curvature;
      residual -= parts[k] * pairs_[k].drop;
    }
    Vectors direction = precondition(residual);
    for (size_t k = 0; k < pairs_.size(); ++k)
      direction += (parts[k] - inner(pairs_[k].drop, direction) / pairs_[k].curvature) * pairs_[k].move;
    return direction;
  }

 private:
  struct Secant {
    Vectors move, drop;
    double curvature;
  };

  std::deque<Secant> pairs_;
};

void upload_moves(Device& device, Records<Vec3f> to, const Vectors& moves) {
  std::vector<Vec3f> values(moves.rows());
  for (int i = 0; i < moves.rows(); ++i) values[i] = as<float>(Vec3d{moves(i, 0), moves(i, 1), moves(i, 2)});
  upload(device, to, values);
}

}  // namespace

struct QuasiNewton::Point {
  Vectors move, residual;
  std::vector<Sym3f> support;
};

QuasiNewton::QuasiNewton(const World& world, Elasticity& elasticity, PairContact& pairs)
    : Solver(world, elasticity, pairs), laplacian_(std::make_unique<Laplacian>(world)) {
  fields_.coarse_end = world.particles().solid_end;
  storage_.allocate(count(), report_.residual, report_.support, report_.diagonal);
}

QuasiNewton::~QuasiNewton() = default;

void QuasiNewton::rebuild() { laplacian_ = std::make_unique<Laplacian>(world_); }

void QuasiNewton::evaluate(Point& point, Progress& progress) {
  upload_moves(device_, fields_.problem.move, point.move);
  sweep(fields_.problem.move);
  reduce(device_, count(), report_);
  progress_.request();
  point.residual = to_vectors(download(device_, report_.residual, count()));
  point.support = download(device_, report_.support, count());
  const Progress sums = progress_.get();
  progress.scale = sums.scale;
  progress.noise = sums.noise;
  ++progress.sweeps;
}

Progress QuasiNewton::minimise() {
  static_cast<SolveFields&>(report_) = fields_;
  Progress progress;
  Point here{to_vectors(download(device_, fields_.problem.move, count()))};
  evaluate(here, progress);
  if (!here.residual.allFinite()) return {.has_failed = true};
  laplacian_->update(download(device_, report_.diagonal, count()));

  for (History history;;) {
    const Vectors direction = history.direction(
        here.residual, [&](const Vectors& r) { return laplacian_->solve(r, here.support); });
    const double slope = inner(here.residual, direction);
    progress.after_correction(static_cast<float>(slope), fields_.limits);
    if (!progress.is_running) break;

    // Single precision cannot tell two energies apart this near the minimum, but their slopes give the
    // difference.
    Point next;
    bool is_lower = false;
    for (double step = min(1.0, fields_.limits.reach / direction.norm());
         !is_lower && progress.sweeps <= fields_.limits.iterations; step /= 2) {
      next.move = here.move + step * direction;
      evaluate(next, progress);
      is_lower = next.residual.allFinite() && inner(next.residual, direction) > -0.8 * slope;
    }
    if (!is_lower) {
      upload_moves(device_, fields_.problem.move, here.move);
      break;
    }
    history.add(next.move - here.move, here.residual - next.residual);
    here = std::move(next);
  }
  return progress;
}

void QuasiNewton::persist_own(Archive& archive) {
  std::vector<Vec3f> diagonal = laplacian_->diagonal();
  if (!archive.wants("laplacian")) return;
  archive.list("laplacian", diagonal);
  if (!archive.is_restoring() || diagonal.empty()) return;
  if (std::ssize(diagonal) != count()) Archive::refuse("laplacian");
  laplacian_->update(diagonal);
}

}  // namespace sinew
