#include "material/laws.h"

#include "sinew/errors.h"

namespace sinew {
namespace {

template <class... Laws>
constexpr auto list(std::type_identity<std::variant<Laws...>> /*unused*/) {
  return std::array{LawEntry{Laws::kName, Laws::kParameters, Laws::kBases,
                             [](const MaterialSettings& settings) { return Law(Laws::from(settings)); }}...};
}

}  // namespace

std::span<const LawEntry> all_laws() {
  static const auto entries = list(std::type_identity<Law>());
  return entries;
}

const LawEntry& law_named(std::string_view name) {
  for (const LawEntry& entry : all_laws()) {
    if (entry.name == name) return entry;
  }
  throw InputError("there is no material model \"{}\"", name);
}

}  // namespace sinew
