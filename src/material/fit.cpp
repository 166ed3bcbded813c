#include "sinew/fit.h"

#include <Eigen/Dense>

#include "material/stretch.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

constexpr int kBasisFunctions = Basis::kFamilies.size() * Basis::kHighestOrder;

// What a sum must gain in relative error to earn one more term, and one order higher in a term. High orders
// are steep outside the test.
constexpr double kPricePerTerm = 0.002;
constexpr double kPricePerOrder = 0.0002;
constexpr size_t kMostTerms = 4;

char family_of(int function) { return Basis::kFamilies[function / Basis::kHighestOrder]; }
int order_of(int function) { return 1 + function % Basis::kHighestOrder; }

double highest_stress(const TensileTest& test) {
  double highest = 0;
  for (const TensileTest::Point& point : test.points) highest = max(highest, abs(point.stress));
  return highest;
}

/// Least squares for every choice of a few functions. The best non-negative sum is the unconstrained one of
/// the functions that it uses.
class SubsetSearch {
 public:
  /// Each point's error counts against its own stress, so that the start of the curve matters too.
  explicit SubsetSearch(const TensileTest& test) {
    const double floor = 0.1 * highest_stress(test);
    const auto count = std::ssize(test.points);
    Eigen::MatrixXd slopes(count, kBasisFunctions);
    Eigen::VectorXd stresses(count);
    for (int function = 0; function < kBasisFunctions; ++function) {
      const Basis basis = Basis::single(family_of(function), order_of(function));
      for (int k = 0; k < count; ++k) {
        const auto [stretch, stress] = test.points[k];
        slopes(k, function) = basis(stretch).slope / (abs(stress) + floor);
        stresses[k] = stress / (abs(stress) + floor);
      }
    }
    scales_ = stresses.norm() * slopes.colwise().norm().cwiseInverse();
    slopes.colwise().normalize();
    products_ = slopes.transpose() * slopes;
    targets_ = slopes.transpose() * stresses.normalized();
    extend({});
  }

  /// For each function, in Pa. They are all zero if no sum rises as the test does.
  std::array<double, kBasisFunctions> weights{};

 private:
  void extend(std::vector<int> chosen) {
    chosen.push_back(chosen.empty() ? 0 : chosen.back() + 1);
    for (; chosen.back() < kBasisFunctions; ++chosen.back()) {
      consider(chosen);
      if (chosen.size() < kMostTerms) extend(chosen);
    }
  }

  void consider(const std::vector<int>& chosen) {
    const Eigen::Map<const Eigen::ArrayXi> rows(chosen.data(), std::ssize(chosen));
    const Eigen::LDLT<Eigen::MatrixXd> factors(products_(rows, rows));
    const Eigen::VectorXd targets = targets_(rows), solution = factors.solve(targets);
    if (!(factors.vectorD().minCoeff() > 1e-12 && solution.minCoeff() > 0)) return;
    double price = std::sqrt(max(1 - solution.dot(targets), 0.0));
    for (const int function : chosen) price += kPricePerTerm + kPricePerOrder * order_of(function);
    if (!(price < best_price_)) return;
    best_price_ = price;
    weights = {};
    for (int k = 0; k < std::ssize(chosen); ++k) weights[chosen[k]] = solution[k] * scales_[chosen[k]];
  }

  Eigen::VectorXd scales_, targets_;
  Eigen::MatrixXd products_;
  double best_price_ = 1;
};

}  // namespace

/// With a Poisson's ratio of 0, the nominal stress in a bar is s0 times the basis's slope.
MaterialFit fit_material(const TensileTest& test) {
  const SubsetSearch search(test);
  MaterialFit fit;
  for (const double weight : search.weights) fit.s0 += weight;
  if (!(fit.s0 > 0))
    throw InputError(
        "{}: the stress does not rise with the stretch; a pull has a positive stress, and a stretch above 1",
        test.source);
  if (fit.s0 < kS0.low || fit.s0 > kS0.high)
    throw InputError("{}: it gives an s0 of {:.3g} Pa, which is not from {:g} to {:g}; check its units",
                     test.source, fit.s0, kS0.low, kS0.high);
  for (int function = 0; function < kBasisFunctions; ++function)
    fit.basis.set(family_of(function), order_of(function),
                  static_cast<float>(search.weights[function] / fit.s0));

  const double highest = highest_stress(test);
  for (const auto& [stretch, stress] : test.points) {
    const double error = abs(fit.s0 * fit.basis(stretch).slope - stress) / highest;
    fit.mean_error += square(error) / static_cast<double>(test.points.size());
    fit.worst_error = max(fit.worst_error, error);
  }
  fit.mean_error = std::sqrt(fit.mean_error);
  return fit;
}

MaterialSettings MaterialFit::applied_to(MaterialSettings material) const {
  material.model = Stretch::kName;
  material.s0 = s0;
  material.basis = basis;
  return material;
}

std::string MaterialFit::json() const {
  std::string terms;
  for (int function = 0; function < kBasisFunctions; ++function) {
    if (const float weight = basis.weight(family_of(function), order_of(function)); weight > 0)
      terms += fmt::format(R"({}"{}{}": {:.6g})", terms.empty() ? "" : ", ", family_of(function),
                           order_of(function), weight);
  }
  return fmt::format(R"({{"model": "{}", "s0": {:.6g}, "basis": {{{}}}}})", Stretch::kName, s0, terms);
}

std::string MaterialFit::summary() const {
  return fmt::format(
      "The fit's error is {:.2g} % of the highest stress on average, and {:.2g} % at worst. Its Poisson's "
      "ratio is 0.",
      100 * mean_error, 100 * worst_error);
}

std::string MaterialFit::warning() const {
  constexpr double kPoorFit = 0.03;
  if (mean_error < kPoorFit) return "";
  return "no elastic law follows this test well; if the bar yields, fit only the rows before that and add "
         "\"plasticity\", and check that the stress is zero at the first length";
}

}  // namespace sinew
