#include "fracture/stress_field.h"

namespace sinew {
namespace {

// In spacings.
constexpr double kInnerRing = 1.25, kOuterRing = 4;  ///< The radii of the J-integral's domain.
constexpr double kMeanRadius = 3;                    ///< The radius over which stress is averaged.
constexpr double kFitRadius = 2.5;  ///< The least radius over which a section's load is fitted.

/// Returns the point at which a particle's F is accurate. At a surface that is a little way in, because the
/// family is all on one side.
Vec3d place_of_gradient(const Cloud& cloud, int i) {
  Vec3d inward{};
  for (const int j : cloud.families[i]) inward += normalized(cloud.bond(i, j));
  inward = normalized(inward) * min(length(inward), 1.0);
  double depth = 0, total = kTiny;
  for (const int j : cloud.families[i]) {
    const double weight = squared_length(across(normalized(cloud.bond(i, j)), inward));
    depth += weight * dot(cloud.bond(i, j), inward);
    total += weight;
  }
  return cloud.particles[i].position + inward * (depth / total);
}

}  // namespace

/// In its domain form, J = −∫ Σ ∇q dV / ∫ q dl. Σ = W I − Fᵀ P is Eshelby's stress, and q falls from 1 at the
/// tip to 0 a few spacings away, so only the ring between them counts, where the particles resolve the field.
Vec3d StressField::release_rate(int i, const Vec3d& tip) {
  const double inner = kInnerRing * local_spacing(body_, i), outer = kOuterRing * local_spacing(body_, i);
  struct Sample {
    Stressed<float> stressed;
    Vec3d slope;  ///< −V ∇q
  };
  std::vector<Sample> ring;
  auto mean_f = Mat3d::zero();
  double total = 0, edge = 0;
  for (const int j : vicinity_.within(outer, tip, i)) {
    const Vec3d arm = body_.cloud().particles[j].position - tip;
    const double radius = length(arm), part = (radius - inner) / (outer - inner);
    if (part <= 0 || part >= 1) continue;
    const double weight = body_.volume(j) * 6 * part * (1 - part) / (outer - inner);
    ring.push_back({stressed(j), arm * (weight / radius)});
    mean_f += as<double>(ring.back().stressed.f) * weight;
    total += weight;
    // These add up to ∫ q dl along any straight edge, through a plate of any thickness.
    edge += weight / (2 * std::numbers::pi * radius);
  }
  if (ring.empty()) return {};
  mean_f = mean_f * (1 / total);

  // The mean F adds nothing in equilibrium, and would swamp a small strain. The mean Σ is taken out too, or a
  // free surface in the ring would count as a crack.
  Vec3d drive{}, slopes{};
  auto mean = Mat3d::zero();
  for (const auto& [own, slope] : ring) {
    const Mat3d eshelby =
        Mat3d::identity(own.work) - transposed(as<double>(own.f) - mean_f) * as<double>(own.piola);
    drive += eshelby * slope;
    slopes += slope;
    mean += eshelby * (length(slope) / total);
  }
  return (drive - mean * slopes) / edge;
}

Sym3<double> StressField::stress_around(int i, const Vec3d& place) {
  const double radius = kMeanRadius * local_spacing(body_, i);
  auto sum = Sym3<double>::zero();
  for (const int j : vicinity_.within(radius, place, i)) {
    const Sym3<double> stress = as<double>(mandel_stress(stressed(j)));
    const double nearness =
        max(1 - squared_length(body_.cloud().particles[j].position - place) / square(radius), 0.0);
    // Compressed particles are left out, or the two faces of a bent plate would cancel.
    const double pulled =
        clamp(2 * tension(j).stress / std::sqrt(contract(stress.full(), stress.full()) + kTiny), 0, 1);
    sum += stress * (body_.volume(j) * nearness * pulled);
  }
  return sum * (1 / body_.volume(i));
}

StressField::Section StressField::section(int i, const Plane& plane, double radius, bool is_at_surface,
                                          const std::function<double(int)>& load_of) {
  const Cloud& cloud = body_.cloud();
  const double spacing = local_spacing(body_, i);
  const double reach = max(radius, kFitRadius * spacing);
  const auto height = [&](int j) { return plane.height(cloud.particles[j].position); };
  Section section{
      0, vicinity_.reached_from(i, [&](int j) {
        return abs(height(j)) < 1.5 * spacing && length(cloud.particles[j].position - plane.point) < reach &&
               std::ranges::any_of(cloud.families[j], [&](int k) { return height(j) * height(k) <= 0; });
      })};

  // A linear fit, by weighted least squares.
  double total = 0;
  Vec3d centre{}, moment{};
  auto spread = Sym3<double>::zero();
  for (const int j : section.particles) {
    const double weight = body_.volume(j) * max(1.5 - abs(height(j)) / spacing, 0.01);
    const Vec3d arm = across(place_of_gradient(cloud, j) - plane.point, plane.normal);
    total += weight;
    const double load = load_of(j);
    section.load += load * weight;
    centre += arm * weight;
    moment += arm * (load * weight);
    spread += outer(arm) * weight;
  }
  section.load /= total;
  if (!is_at_surface || radius >= reach) return section;
  centre = centre / total;
  const Vec3d slope =
      solve(spread * (1 / total) - outer(centre) + Sym3<double>::identity(square(0.05 * spacing)),
            moment / total - centre * section.load);
  const Vec3d& at = cloud.particles[i].position;
  const Vec3d surface =
      at + normalized(at - place_of_gradient(cloud, i)) * min(cloud.particles[i].depth, spacing / 2);
  section.load += dot(slope, surface - plane.point - centre) * (1 - radius / reach);
  return section;
}

}  // namespace sinew
