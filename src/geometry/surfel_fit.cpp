#include "geometry/surfel_fit.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "base/groups.h"
#include "geometry/particle_finder.h"
#include "geometry/parts.h"
#include "geometry/surface_samples.h"
#include "geometry/surfel_set.h"

namespace sinew {
namespace {

// Lengths in this file are in spacings, unless they are in a Surfel.
constexpr double kSampleStep = 0.35;

/// How far a fit looks beyond the part that a particle owns.
constexpr double kOverlap = 0.35;

/// The cosine of the widest angle between a face's normal and that of any sample in it.
constexpr double kWidestFace = 0.75;

/// A sample, as seen from a particle.
struct NearSample {
  Vec3d point, normal;
  double weight;
  bool is_own;
};

Vec3d mean_of(std::span<const NearSample> samples, Vec3d NearSample::*member) {
  Vec3d sum{};
  double weight = 0;
  for (const NearSample& sample : samples) {
    sum += sample.*member * sample.weight;
    weight += sample.weight;
  }
  return sum / weight;
}

template <class Stays>
void move_unless(Stays stays, std::vector<NearSample>& from, std::vector<NearSample>& to) {
  const auto moved = std::partition(from.begin(), from.end(), stays);
  to.insert(to.end(), moved, from.end());
  from.erase(moved, from.end());
}

/// Takes out the samples of one smooth face, and returns them with the particle's own first.
std::vector<NearSample> take_face(std::vector<NearSample>& samples) {
  const auto rank = [](const NearSample& sample) {
    return std::pair(!sample.is_own, squared_length(sample.point));
  };
  const NearSample seed = std::ranges::min(samples, {}, rank);
  Vec3d normal = seed.normal;
  const auto is_apart = [&](const NearSample& sample) {
    // A step in the surface separates two faces that have the same normal.
    const Vec3d offset = sample.point - seed.point;
    return dot(sample.normal, normal) < kWidestFace ||
           abs(dot(offset, sample.normal + seed.normal)) > 0.2 + 0.4 * length(offset);
  };
  Vec3d sum{};
  for (const NearSample& sample : samples) {
    if (sample.is_own == seed.is_own && !is_apart(sample)) sum += sample.normal * sample.weight;
  }
  if (dot(normalized(sum), seed.normal) > kWidestFace) normal = normalized(sum);
  std::vector<NearSample> face;
  move_unless(is_apart, samples, face);
  std::partition(face.begin(), face.end(), [](const NearSample& sample) { return sample.is_own; });
  return face;
}

/// Fits a paraboloid to the samples' heights and slopes, over a plane through `origin`.
Surfel<double> fit_paraboloid(std::span<const NearSample> samples, const Vec3d& origin, const Vec3d& normal) {
  using Vector = Eigen::Matrix<double, 6, 1>;
  constexpr double kSlopeWeight = 0.1;
  const Vec3d u = perpendicular(normal);
  const Vec3d v = cross(normal, u);
  Eigen::Matrix<double, 6, 6> matrix = Eigen::Matrix<double, 6, 6>::Zero();
  Vector right = Vector::Zero();
  const auto add = [&](const Vector& row, double value, double weight) {
    matrix.noalias() += row * (row * weight).transpose();
    right += row * (value * weight);
  };
  const bool is_flat = std::ranges::all_of(samples, [&](const NearSample& sample) {
    return dot(sample.normal, normal) > 1 - 1e-10 && abs(dot(sample.point - origin, normal)) < 1e-6;
  });
  if (is_flat) return {origin, normal, u, 0, 0, 0, 0, 0, 0};
  for (const NearSample& sample : samples) {
    const Vec3d offset = sample.point - origin;
    const double x = dot(offset, u);
    const double y = dot(offset, v);
    const double cosine = max(dot(sample.normal, normal), 0.5);
    add({1, x, y, -x * x / 2, -x * y, -y * y / 2}, dot(offset, normal), sample.weight);
    add({0, 1, 0, -x, -y, 0}, -dot(sample.normal, u) / cosine, kSlopeWeight * sample.weight);
    add({0, 0, 1, 0, -x, -y}, -dot(sample.normal, v) / cosine, kSlopeWeight * sample.weight);
  }
  // A few samples in a row say nothing of the curvature across it.
  matrix.diagonal().tail<3>().array() += 1e-4 * matrix(0, 0);
  const Vector fit = matrix.ldlt().solve(right);

  const Vec3d tilted = normalized(normal - u * fit[1] - v * fit[2]);
  const double angle = std::atan2(2 * fit[4], fit[3] - fit[5]) / 2;
  const double mean = (fit[3] + fit[5]) / 2;
  const double spread = std::hypot((fit[3] - fit[5]) / 2, fit[4]);
  return {origin + normal * fit[0],
          tilted,
          normalized(across(u * std::cos(angle) + v * std::sin(angle), tilted)),
          0,
          0,
          mean + spread,
          mean - spread,
          0,
          0};
}

Surfel<double> fit_face(std::span<const NearSample> samples) {
  const auto own_count = static_cast<size_t>(std::ranges::count_if(samples, &NearSample::is_own));
  const std::span<const NearSample> own = own_count > 0 ? samples.first(own_count) : samples;
  const Vec3d normal = normalized(mean_of(own, &NearSample::normal));
  const Vec3d middle = mean_of(own, &NearSample::point);
  // The face is centred straight above the particle if that is near, so that contact puts the least torque on
  // it.
  const Vec3d foot = normal * dot(middle, normal);
  return fit_paraboloid(samples, length(foot - middle) < 0.2 ? foot : middle, normal);
}

/// Whether a face is close enough to a sample that it was not fitted to, so that the sample needs no new
/// face.
bool follows(const Surfel<double>& face, const NearSample& sample) {
  const auto [distance, normal] = face.clearance(sample.point);
  return abs(distance) < (sample.is_own ? 0.05 : 0.15) &&
         dot(normal, sample.normal) > (sample.is_own ? 0.8 : 0.6);
}

/// Makes a face as large as the particle's own samples on it, and converts it to metres. `beside` is the
/// normal of another face, along which the sides of a flat one should run.
Surfel<float> sized(Surfel<double> face, std::span<const NearSample> samples, const Vec3d& beside,
                    double spacing) {
  if (face.curvature_u == face.curvature_v && length(cross(beside, face.normal)) > 0.3)
    face.u = normalized(cross(beside, face.normal));
  for (const NearSample& sample : samples) {
    if (!sample.is_own) continue;
    const Vec3d offset = across(sample.point - face.point, face.normal);
    const double edge = std::sqrt(sample.weight) / 2;
    face.half_u = max(face.half_u, abs(dot(offset, face.u)) + edge);
    face.half_v = max(face.half_v, abs(dot(offset, face.v())) + edge);
    face.cover = max(face.cover, length(offset) + edge);
  }
  const auto metres = [&](double value) { return static_cast<float>(value * spacing); };
  const auto per_metre = [&](double value) { return static_cast<float>(value / spacing); };
  return {as<float>(face.point * spacing),
          as<float>(face.normal),
          as<float>(face.u),
          metres(face.half_u),
          metres(face.half_v),
          per_metre(face.curvature_u),
          per_metre(face.curvature_v),
          face.cover > 0 ? 0 : Surfel<float>::kBorrowed,
          metres(face.cover)};
}

class SurfelFitter {
 public:
  SurfelFitter(const Cloud& cloud, const Mesh& surface) : cloud_(cloud), owned_(share_out(repair(surface))) {}

  SurfelSet fit(int i) const {
    SurfelSet set(cloud_.spacing);
    std::vector<NearSample> samples = gather(i);
    Vec3d first_normal{};
    for (int faces = 0; !samples.empty() && faces < kMostFaces + 2; ++faces) {
      std::vector<NearSample> own = take_face(samples);
      const Surfel<double> face = fit_face(own);
      move_unless([&](const NearSample& sample) { return !follows(face, sample); }, samples, own);
      if (faces == 0) first_normal = face.normal;
      set.add_face(sized(face, own, samples.empty() ? first_normal : samples[0].normal, cloud_.spacing));
    }
    set.finish();
    add_tips(i, set);
    return set;
  }

 private:
  Groups share_out(const RepairedMesh& shape) {
    samples_ = sample_surface(shape.mesh, kSampleStep * cloud_.spacing);
    const TriangleTree tree(shape.mesh);
    const PartCarriers carriers(shape, tree, cloud_);
    const ParticleFinder finder(cloud_, true);
    std::vector<int> owners;
    for (const SurfaceSample& sample : samples_) {
      const bool is_buried =
          shape.pieces > 1 && tree.contains(sample.point + sample.normal * (0.01 * cloud_.spacing));
      // The search starts a little inside the surface, so that it does not find a particle across a narrow
      // gap.
      owners.push_back(
          is_buried ? -1 : finder.nearest(sample.point - sample.normal * (0.2 * cloud_.spacing), [&](int i) {
            return carriers.carries(i, shape.piece[sample.triangle]);
          }));
    }
    return {cloud_.count(), samples_.size(), [&](int k) { return owners[k]; }};
  }

  /// The particle's own samples, and those of its family that are beside them.
  std::vector<NearSample> gather(int i) const {
    std::vector<NearSample> samples;
    const auto seen = [&](const SurfaceSample& sample, bool is_own) {
      return NearSample{(sample.point - cloud_.particles[i].position) / cloud_.spacing, sample.normal,
                        sample.area / square(cloud_.spacing), is_own};
    };
    for (const int k : owned_[i]) {
      if (samples_[k].area > 0) samples.push_back(seen(samples_[k], true));
    }
    if (samples.empty()) return {};
    const Vec3d middle = mean_of(samples, &NearSample::point);
    double reach = 0.5;
    for (const NearSample& sample : samples) reach = max(reach, length(sample.point - middle));
    reach += kOverlap;
    for (const int j : cloud_.families[i]) {
      for (const int k : owned_[j]) {
        NearSample sample = seen(samples_[k], false);
        sample.weight *= min((reach - length(sample.point - middle)) / kOverlap, 1.0);
        if (sample.weight > 0) samples.push_back(sample);
      }
    }
    return samples;
  }

  /// Adds the vertices that stand farthest out of the faces, for as long as any does.
  void add_tips(int i, SurfelSet& set) const {
    std::vector<std::pair<Vec3f, Vec3f>> vertices;
    for (const int k : owned_[i]) {
      if (samples_[k].area == 0)
        vertices.emplace_back(as<float>(samples_[k].point - cloud_.particles[i].position),
                              as<float>(samples_[k].normal));
    }
    constexpr int kMostTips = 3;
    for (int tips = 0; tips < kMostTips && !vertices.empty() && !set.list().empty(); ++tips) {
      const auto [point, normal] = *std::ranges::max_element(
          vertices, {}, [&](const auto& vertex) { return set.protrusion(vertex.first, vertex.second); });
      if (!set.add_tip(point, normal)) break;
    }
  }

  const Cloud& cloud_;
  std::vector<SurfaceSample> samples_;
  Groups owned_;  ///< Each particle's samples.
};

}  // namespace

FittedSurface fit_surfels(const Cloud& cloud, const Mesh& surface) {
  const SurfelFitter fitter(cloud, surface);
  FittedSurface fitted{{0}};
  for (int i = 0; i < cloud.count(); ++i) {
    const SurfelSet set = fitter.fit(i);
    fitted.surfels.insert(fitted.surfels.end(), set.list().begin(), set.list().end());
    fitted.first.push_back(static_cast<int>(fitted.surfels.size()));
  }
  return fitted;
}

}  // namespace sinew
