#include "material/sheet_series.h"

#include <Eigen/QR>
#include <numbers>
#include <vector>

#include "material/material.h"

namespace sinew {
namespace {

/// The powers of m and q in a term of the energy.
struct Powers {
  int a, b;
};

/// A law has no energy and no stress at rest, so the terms start at degree 2.
std::vector<Powers> list_terms() {
  std::vector<Powers> terms;
  for (int b = 0; 2 * b <= SheetSeries::kDegree; ++b) {
    for (int a = b == 0 ? 2 : 0; a + 2 * b <= SheetSeries::kDegree; ++a) terms.push_back({a, b});
  }
  return terms;
}

/// The second Piola–Kirchhoff stress along the first of two principal strains.
double stress_along(const Material& material, double first, double second) {
  const Vec3d sigma{std::sqrt(1 + 2 * first), std::sqrt(1 + 2 * second), 1};
  return respond(material.law, sigma).stress.x * material.scale / sigma.x;
}

/// Strains all over a disc, and the stress that each term gives there. The disc's radius is the unit of
/// strain, and each row is divided by the size of its strain, so that the fit minds relative errors.
class Samples {
 public:
  explicit Samples(const std::vector<Powers>& terms) : of_terms_(kRings * kRays, terms.size()) {
    for (int ring = 0; ring < kRings; ++ring) {
      for (int ray = 0; ray < kRays; ++ray) {
        const double size = std::cos(0.5 * std::numbers::pi * ring / kRings);
        const double angle = 2 * std::numbers::pi * (ray + 0.5 * ring) / kRays;
        const Eigen::Vector2d strain(size * std::cos(angle), size * std::sin(angle));
        const double m = strain.mean();
        const double r = strain.x() - m;
        for (int k = 0; const auto [a, b] : terms) {
          const double by_m = a * std::pow(m, max(a - 1, 0)) * std::pow(r, 2 * b);
          const double by_r = 2 * b * std::pow(m, a) * std::pow(r, max(2 * b - 1, 0));
          of_terms_(std::ssize(strains_), k++) = 0.5 * (by_m + by_r) / size;
        }
        strains_.push_back(strain);
      }
    }
    least_squares_.compute(of_terms_);
  }

  /// Returns the weights of the terms, and the largest error that they leave, as a modulus.
  std::pair<Eigen::VectorXd, double> fit(const Material& material, double range) const {
    const double at_rest = stress_along(material, 0, 0);  // Only rounding.
    Eigen::VectorXd moduli(strains_.size());
    for (int row = 0; const Eigen::Vector2d& unit : strains_)
      moduli[row++] =
          (stress_along(material, range * unit.x(), range * unit.y()) - at_rest) / (range * unit.norm());
    const Eigen::VectorXd weights = least_squares_.solve(moduli);
    return {weights, (of_terms_ * weights - moduli).lpNorm<Eigen::Infinity>()};
  }

 private:
  static constexpr int kRings = 6;
  static constexpr int kRays = 24;
  std::vector<Eigen::Vector2d> strains_;
  Eigen::MatrixXd of_terms_;
  Eigen::HouseholderQR<Eigen::MatrixXd> least_squares_;
};

}  // namespace

SheetSeries SheetSeries::fit(const Material& material) {
  constexpr double kWidest = 0.1;
  constexpr double kNarrowing = 0.8;
  constexpr double kMargin = 0.8;  // The error between the samples is a little larger.
  static const std::vector<Powers> kTerms = list_terms();
  static const Samples kSamples(kTerms);

  // A stretch is never more than its Green's strain, so the strain limit does not act within this range.
  double range = material.strain_limit > 0 ? min(kWidest, 0.5 * material.strain_limit) : kWidest;
  while (range > SmallStrainLaw::kRange &&
         kSamples.fit(material, range).second > kMargin * kAccuracy * 2 * material.at_rest.mu)
    range *= kNarrowing;

  const Eigen::VectorXd weights = kSamples.fit(material, range).first;
  SheetSeries series{static_cast<float>(range)};
  for (int k = 0; const auto [a, b] : kTerms) {
    const double term = weights[k++] / std::pow(range, a + 2 * b - 2);
    series.energy.terms[b][a] = static_cast<float>(term);
    if (a > 0) series.mean.terms[b][a - 1] = static_cast<float>(0.5 * a * term);
    if (b > 0) series.lean.terms[b - 1][a] = static_cast<float>(b * term);
  }
  return series;
}

}  // namespace sinew
