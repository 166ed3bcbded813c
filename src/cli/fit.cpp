#include "sinew/fit.h"

#include "cli/commands.h"

namespace sinew {

void fit_command(const Options& options) {
  const TensileTest test = read_tensile_test(options.input);
  for (const std::string& note : test.notes) fmt::print(stderr, "{}\n", note);
  print_warnings(test.warnings);
  const MaterialFit fit = fit_material(test);
  fmt::print(stderr, "{}\n", fit.summary());
  if (!fit.warning().empty()) print_warnings({fit.warning()});
  fmt::print("{}\n", fit.json());
}

}  // namespace sinew
